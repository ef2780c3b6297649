import { overlap, partsOf, type Node, type NodeShape, type Seat } from './node.js';
import type { Ranking } from './policies.js';

/** The first of each list, then the second of each, and so on. */
function interleave<T>(lists: readonly T[][]): T[] {
  return lists
    .flatMap((list) => list.map((item, turn) => ({ item, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ item }) => item);
}

/** One program's seats, in the order of their ranks. */
export function rankSeats(
  program: number,
  nodes: readonly Node[],
  shape: NodeShape,
  { unit, span, fill }: Ranking,
): Seat[] {
  const byNode = nodes.map((node) => node.seats.filter((seat) => seat.program === program));
  if (unit === 'slot') return byNode.flat();
  if (unit === 'node') return interleave(byNode);

  const parts = partsOf(unit, shape);
  const byPart = byNode.map((seats) => {
    const lists = parts.map((): Seat[] => []);
    // A seat that was mapped to something larger counts toward the emptiest of its parts.
    for (const seat of seats) {
      const candidates = lists.filter((_, part) => overlap(parts[part], seat.home));
      candidates
        .reduce((best, list) => (!fill && list.length < best.length ? list : best))
        .push(seat);
    }
    return lists;
  });
  if (fill) return byPart.flat(2);
  return span ? interleave(byPart.flat()) : byPart.flatMap((lists) => interleave(lists));
}
