import type { Host } from './hosts.js';
import { coresIn, partsOf, sum, type Node, type NodeShape } from './node.js';
import {
  DEFAULT_CORES_PER_SOCKET,
  LIMITS,
  ranksPerNode,
  type PlacementRequest,
} from './request.js';

/** Without a host list: as many nodes as the ranks need, each with room for its share. */
function madeUpHosts(request: PlacementRequest, shape: NodeShape): Host[] {
  const ranks = sum(request.programs.map((program) => program.ranks ?? 0));
  const { ranksPerUnit, unit = 'slot' } = request.mapBy ?? {};
  const perNode =
    ranksPerUnit && unit !== 'slot'
      ? ranksPerUnit * partsOf(unit, shape).length
      : ranksPerNode(request);
  const slots = perNode ?? (ranks || undefined);
  const length = perNode ? Math.max(1, Math.ceil(ranks / perNode)) : 1;
  return Array.from({ length }, (_, index) => ({ name: `n${index}`, slots }));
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

/** Enough cores for every slot, so that ranks are not left unbound for want of emulated cores. */
function grownToFit(shape: NodeShape, nodes: readonly Node[], coresPerRank = 1): NodeShape {
  const slots = nodes.reduce((most, node) => Math.max(most, node.slots), 0);
  const needed = Math.min(Math.ceil(slots / shape.sockets) * coresPerRank, LIMITS.coresPerSocket);
  return { ...shape, coresPerSocket: Math.max(shape.coresPerSocket, needed) };
}

/** The empty nodes that a job may use, and the shape that they all have. */
export function allocate(request: PlacementRequest): { nodes: Node[]; shape: NodeShape } {
  const { programs, sockets, coresPerSocket, mapBy } = request;
  const shape = { sockets, coresPerSocket: coresPerSocket ?? DEFAULT_CORES_PER_SOCKET };
  const listed = programs.flatMap((program) => program.hosts ?? []);
  const nodes = makeNodes(listed.length > 0 ? listed : madeUpHosts(request, shape), shape);
  const countsCores = mapBy?.ranksPerUnit !== undefined && mapBy.unit === 'core';
  if (coresPerSocket !== undefined || countsCores) return { nodes, shape };
  return { nodes, shape: grownToFit(shape, nodes, mapBy?.coresPerRank) };
}
