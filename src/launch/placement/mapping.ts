import { UsageError } from '../../ucs/errors.js';
import { freeSlots, partsOf, sum, type Node, type NodeShape } from './node.js';
import type { Mapping } from './policies.js';
import { LIMITS } from './request.js';

export interface MappingRules extends Mapping {
  /** `-N` beside `--map-by` is no limit: nodes take this many ranks at a turn. */
  readonly ranksPerTurn?: number;
}

/** The `index`th of `parts` even shares of `total`; the earlier ones take the remainder. */
function share(total: number, parts: number, index: number): number {
  return Math.floor(total / parts) + (index < total % parts ? 1 : 0);
}

/** Gives each node in turn up to its limit, until the ranks run out. */
function fill(ranks: number, limits: readonly number[]): number[] {
  return limits.map((limit) => {
    const taken = Math.min(limit, ranks);
    ranks -= taken;
    return taken;
  });
}

function fillThenShare(ranks: number, free: readonly number[]): number[] {
  const surplus = Math.max(0, ranks - sum(free));
  return fill(ranks, free).map((count, node) => count + share(surplus, free.length, node));
}

/** Rounds of even shares. A node that fills up still counts in the next round's division. */
function deal(ranks: number, free: readonly number[]): number[] {
  if (ranks > sum(free)) return free.map((_, node) => share(ranks, free.length, node));
  const counts = free.map(() => 0);
  for (let parts = free.filter(Boolean).length; ranks > 0;) {
    const open = [...free.keys()].filter((node) => counts[node] < free[node]);
    const limits = open.map((node, turn) =>
      Math.min(free[node] - counts[node], Math.max(1, share(ranks, parts, turn))),
    );
    const taken = fill(ranks, limits);
    open.forEach((node, turn) => (counts[node] += taken[turn]));
    [ranks, parts] = [ranks - sum(taken), open.length];
  }
  return counts;
}

function inTurns(ranks: number, nodes: number, perTurn: number): number[] {
  const rounds = Math.floor(ranks / (nodes * perTurn));
  const last = fill(ranks % (nodes * perTurn), Array<number>(nodes).fill(perTurn));
  return last.map((count) => rounds * perTurn + count);
}

function notEnoughSlots(problem: string): UsageError {
  return new UsageError(`not enough slots: ${problem}; add slots, or use --oversubscribe`);
}

/** How many of the ranks each node gets. */
function countPerNode(ranks: number, nodes: Node[], parts: number, rules: MappingRules): number[] {
  const free = nodes.map(freeSlots);
  if (rules.ranksPerUnit) {
    const perNode = rules.ranksPerUnit * parts;
    const room = nodes.map(({ seats }) => perNode - seats.length);
    if (ranks <= sum(room)) return fill(ranks, room);
    throw new UsageError(
      `-np ${ranks} exceeds the ${sum(room)} ranks that fit at ${rules.ranksPerUnit} per ` +
        `${rules.unit}; add hosts, or lower -np`,
    );
  }
  if (ranks > sum(free) && !rules.oversubscribe) {
    throw notEnoughSlots(`${ranks} ranks need more than the ${sum(free)} that the hosts have free`);
  }
  if (rules.ranksPerTurn) return inTurns(ranks, nodes.length, rules.ranksPerTurn);
  if (rules.unit === 'node') return deal(ranks, free);
  const spanned = rules.span ? inTurns(ranks, nodes.length, parts) : undefined;
  return spanned?.every((count, node) => count <= free[node])
    ? spanned
    : fillThenShare(ranks, free);
}

/** Seats one program's ranks; without a number, as many as the nodes take. */
export function mapRanks(
  program: number,
  requested: number | undefined,
  hosts: readonly Node[],
  shape: NodeShape,
  rules: MappingRules,
): void {
  const nodes = hosts.filter((node) => rules.oversubscribe || freeSlots(node) > 0);
  const parts = partsOf(rules.unit === 'slot' ? 'node' : rules.unit, shape);
  const perUnit = rules.ranksPerUnit;
  const ranks =
    requested ?? (perUnit ? perUnit * parts.length * nodes.length : sum(nodes.map(freeSlots)));
  if (nodes.length === 0 || ranks === 0) throw notEnoughSlots('the hosts have none free');
  if (ranks > LIMITS.ranks) {
    throw new UsageError(`${ranks} ranks exceed the limit of ${LIMITS.ranks}; give a smaller -np`);
  }

  countPerNode(ranks, nodes, parts.length, rules).forEach((count, index) => {
    const node = nodes[index];
    if (count > freeSlots(node) && !rules.oversubscribe) {
      throw notEnoughSlots(
        `${node.name} has ${freeSlots(node)} free, and would get ${count} ranks`,
      );
    }
    for (let added = 0; added < count; added++) {
      const turn = Math.floor(node.seats.length / (perUnit ?? 1));
      node.seats.push({ node, program, home: parts[turn % parts.length] });
    }
  });
}
