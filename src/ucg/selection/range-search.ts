import { within, type Interval } from './policy.js';

/** Gives, in their order, the items whose range holds a value. */
export type RangeSearch<Item> = (value: number) => Iterable<Item>;

const LEAF_SIZE = 32;

/** Whether any of the ranges holds a value, found by bisection. */
function unionOf(ranges: Interval[]): (value: number) => boolean {
  ranges.sort((a, b) => a[0] - b[0]);
  let farthest = -Infinity;
  const reach = ranges.map(([, to]) => (farthest = Math.max(farthest, to)));
  return (value) => {
    const started = firstWhere(-1, ranges.length, (index) => ranges[index][0] > value);
    return started > 0 && value < reach[started - 1];
  };
}

/** Halves the list, and looks only into the halves in which some range holds the value. */
export function rangeSearch<Item>(
  items: readonly Item[],
  rangeOf: (item: Item) => Interval,
): RangeSearch<Item> {
  const ranges = items.map(rangeOf);
  if (items.length <= LEAF_SIZE)
    return (value) => items.filter((_, index) => within(value, ranges[index]));
  const holds = unionOf(ranges);
  const middle = items.length >> 1;
  const halves = [items.slice(0, middle), items.slice(middle)].map((half) =>
    rangeSearch(half, rangeOf),
  );
  return function* (value) {
    if (holds(value)) for (const half of halves) yield* half(value);
  };
}

/** Bisects for where `holds` turns true: it is false at `low` and true at `high`. */
export function firstWhere(low: number, high: number, holds: (value: number) => boolean): number {
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}
