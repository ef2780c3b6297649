import type { JobPlacement } from '../job-options.js';
import { allocate } from './allocation.js';
import { bindSeats, type BindingRules } from './binding.js';
import { mapRanks, type MappingRules } from './mapping.js';
import { freeSlots, sum, type Node } from './node.js';
import type { Mapping } from './policies.js';
import { rankSeats } from './ranking.js';
import { ranksPerNode, type PlacementRequest, type ProgramRequest } from './request.js';

/** With one or two ranks, mpirun maps and binds by core; with more, by socket. */
const defaultUnit = (ranks: number): 'core' | 'socket' => (ranks <= 2 ? 'core' : 'socket');

const isInUse = ({ seats }: Node): boolean => seats.length > 0;

function mappingRules(request: PlacementRequest, nodes: readonly Node[]): MappingRules {
  const { programs, mapBy, perNode, perSocket } = request;
  const rules = { ...mapBy, oversubscribe: mapBy?.oversubscribe ?? request.oversubscribe };
  const requested = sum(programs.map(({ ranks = 0 }) => ranks));
  if (mapBy?.unit) {
    return { ...rules, unit: mapBy.unit, ranksPerTurn: requested && ranksPerNode(request) };
  }
  if (perNode) return { ...rules, unit: 'node', ranksPerUnit: perNode };
  if (perSocket) return { ...rules, unit: 'socket', ranksPerUnit: perSocket };
  return { ...rules, unit: defaultUnit(requested || sum(nodes.map(freeSlots))) };
}

function bindingRules(
  { bindTo }: PlacementRequest,
  { unit, coresPerRank }: Mapping,
  nodes: readonly Node[],
): BindingRules {
  if (bindTo?.unit === 'none') return bindTo;
  if (coresPerRank) return { ...bindTo, unit: 'core', required: true, coresPerRank };
  if (bindTo) return { ...bindTo, required: true };
  const oversubscribed = nodes.some(({ seats, slots }) => seats.length > slots);
  if (oversubscribed) return { unit: 'none' };
  const ranks = sum(nodes.map(({ seats }) => seats.length));
  return { unit: unit === 'slot' || unit === 'node' ? defaultUnit(ranks) : unit };
}

/** A program's nodes, starting from the first that has room. */
function nodesFor({ hosts }: ProgramRequest, nodes: readonly Node[]): Node[] {
  const names = new Set((hosts ?? nodes).map(({ name }) => name));
  const own = nodes.filter(({ name }) => names.has(name));
  const start = own.findIndex((node) => freeSlots(node) > 0);
  return start > 0 ? [...own.slice(start), ...own.slice(0, start)] : own;
}

/** Puts ranks where mpirun would: maps them to nodes, numbers them, and binds them to sockets. */
export function placeRanks(request: PlacementRequest): JobPlacement {
  const { nodes, shape } = allocate(request);
  const mapping = mappingRules(request, nodes);
  const dealt = mapping.unit === 'node' && !mapping.ranksPerUnit;
  const ranking = request.rankBy ?? { unit: dealt ? 'node' : 'slot' };

  const seats = request.programs.flatMap((program, index) => {
    const own = nodesFor(program, nodes);
    mapRanks(index, program.ranks, own, shape, mapping);
    return rankSeats(index, own.filter(isInUse), shape, ranking);
  });
  const binding = bindingRules(request, mapping, nodes);
  const socketOf = new Map(
    nodes.filter(isInUse).flatMap((node) => [...bindSeats(node, shape, binding)]),
  );
  return {
    hosts: seats.map((seat) => seat.node.name),
    socketOf: seats.map((seat) => socketOf.get(seat) ?? null),
    programOf: seats.map((seat) => seat.program),
  };
}
