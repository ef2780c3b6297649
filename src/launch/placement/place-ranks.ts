import { DEFAULT_SOCKETS } from '../../ucg/cluster.js';
import type { JobPlacement } from '../job-options.js';
import { bindSeats, type BindingRules } from './binding.js';
import type { Host } from './hosts.js';
import { mapRanks, type MappingRules } from './mapping.js';
import { coresIn, partsOf, type Node, type NodeShape } from './node.js';
import type { Binding, Mapping, Ranking } from './policies.js';
import { rankSeats } from './ranking.js';

export const DEFAULT_CORES_PER_SOCKET = 4;

export interface ProgramRequest {
  /** By default, as many as the hosts take. */
  readonly ranks?: number;
  /** By default those of the other programs, or else made-up ones. */
  readonly hosts?: readonly Host[];
}

/** mpirun's placement flags, parsed. */
export interface PlacementRequest {
  readonly programs: readonly ProgramRequest[];
  readonly sockets?: number;
  readonly coresPerSocket?: number;
  readonly perNode?: number;
  readonly perSocket?: number;
  readonly mapBy?: Partial<Mapping>;
  readonly rankBy?: Ranking;
  readonly bindTo?: Binding;
  readonly oversubscribe?: boolean;
}

/** With one or two ranks, mpirun maps and binds by core; with more, by socket. */
const defaultUnit = (ranks: number): 'core' | 'socket' => (ranks <= 2 ? 'core' : 'socket');

function mappingRules(request: PlacementRequest, shape: NodeShape, ranks: number): MappingRules {
  const { mapBy, perNode, perSocket } = request;
  const rules = { ...mapBy, oversubscribe: mapBy?.oversubscribe ?? request.oversubscribe };
  if (mapBy?.unit) {
    const counted = request.programs.every((program) => program.ranks);
    const ranksPerTurn = counted
      ? (perNode ?? (perSocket && perSocket * shape.sockets))
      : undefined;
    return { ...rules, unit: mapBy.unit, ranksPerTurn };
  }
  if (perNode) return { ...rules, unit: 'node', ranksPerUnit: perNode };
  if (perSocket) return { ...rules, unit: 'socket', ranksPerUnit: perSocket };
  return { ...rules, unit: defaultUnit(ranks) };
}

function bindingRules(
  { bindTo }: PlacementRequest,
  { unit, coresPerRank }: Mapping,
  nodes: readonly Node[],
): BindingRules {
  if (coresPerRank) return { ...bindTo, unit: 'core', required: true, coresPerRank };
  if (bindTo) return { ...bindTo, required: true };
  if (nodes.some((node) => node.seats.length > node.slots))
    return { unit: 'none', required: false };
  const ranks = nodes.reduce((total, node) => total + node.seats.length, 0);
  return { unit: unit === 'slot' || unit === 'node' ? defaultUnit(ranks) : unit, required: false };
}

/** Without a host list: as many nodes as the ranks need, each with room for its share. */
function madeUpHosts(request: PlacementRequest, shape: NodeShape): Host[] {
  const ranks = request.programs.reduce((total, program) => total + (program.ranks ?? 0), 0);
  const { unit, ranksPerUnit } = mappingRules(request, shape, ranks);
  const perNode =
    ranksPerUnit && unit !== 'slot'
      ? ranksPerUnit * partsOf(unit, shape).length
      : (request.perNode ?? (request.perSocket && request.perSocket * shape.sockets));
  const length = perNode ? Math.max(1, Math.ceil(ranks / perNode)) : 1;
  return Array.from({ length }, (_, n) => ({
    name: `n${n}`,
    slots: perNode ?? (ranks || undefined),
  }));
}

/** As with mpirun, the launcher's own node goes first. */
function makeNodes(hosts: readonly Host[], shape: NodeShape): Node[] {
  const nodes = new Map<string, Node>();
  for (const { name, slots = coresIn('node', shape) } of hosts) {
    if (!nodes.has(name)) nodes.set(name, { name, slots, seats: [] });
  }
  const isLocal = (node: Node): number => Number(node.name === 'localhost');
  return [...nodes.values()].sort((a, b) => isLocal(b) - isLocal(a));
}

/** Unless the user gave its size, a node has cores for all the ranks that it has slots for. */
function grownToFit(shape: NodeShape, nodes: readonly Node[], coresPerRank = 1): NodeShape {
  const slots = nodes.reduce((most, node) => Math.max(most, node.slots), 0);
  const needed = Math.ceil(slots / shape.sockets) * coresPerRank;
  return { ...shape, coresPerSocket: Math.max(shape.coresPerSocket, needed) };
}

/** Puts ranks where mpirun would: maps them to nodes, numbers them, and binds them to sockets. */
export function placeRanks(request: PlacementRequest): Required<JobPlacement> {
  const { programs, sockets = DEFAULT_SOCKETS, coresPerSocket } = request;
  const given = { sockets, coresPerSocket: coresPerSocket ?? DEFAULT_CORES_PER_SOCKET };
  const listed = programs.flatMap((program) => program.hosts ?? []);
  const nodes = makeNodes(listed.length > 0 ? listed : madeUpHosts(request, given), given);
  const fixedSize =
    coresPerSocket !== undefined || (request.mapBy?.ranksPerUnit && request.mapBy.unit === 'core');
  const shape = fixedSize ? given : grownToFit(given, nodes, request.mapBy?.coresPerRank);

  const slots = nodes.reduce((total, node) => total + node.slots, 0);
  const total = programs.reduce((ranks, program) => ranks + (program.ranks ?? slots), 0);
  const mapping = mappingRules(request, shape, total);
  const dealt = mapping.unit === 'node' && !mapping.ranksPerUnit;
  const ranking = request.rankBy ?? { unit: dealt ? 'node' : 'slot' };

  const seats = programs.flatMap(({ ranks, hosts }, program) => {
    const names = new Set((hosts ?? nodes).map((host) => host.name));
    const own = nodes.filter((node) => names.has(node.name));
    mapRanks(program, ranks, own, shape, mapping);
    return rankSeats(program, own, shape, ranking);
  });
  const binding = bindingRules(request, mapping, nodes);
  const socketOf = new Map(nodes.flatMap((node) => [...bindSeats(node, shape, binding)]));
  return {
    hosts: seats.map((seat) => seat.node.name),
    socketOf: seats.map((seat) => socketOf.get(seat) ?? null),
    programOf: seats.map((seat) => seat.program),
  };
}
