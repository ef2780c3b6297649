import type { Group } from '../group.js';

/** `index` modulo `size`, never negative. */
export function wrap(index: number, size: number): number {
  const remainder = index % size;
  return remainder < 0 ? remainder + size : Math.abs(remainder);
}

/** The ranks `distance` places before and after this one, with the group closed into a ring. */
export function neighbors(group: Group, distance = 1): { left: number; right: number } {
  return {
    left: group.member(wrap(group.rank - distance, group.size)),
    right: group.member(wrap(group.rank + distance, group.size)),
  };
}

/** The group renumbered so that `root` comes first: this rank's position, and who is at each. */
export function countedFrom(
  group: Group,
  root: number,
): { position: number; rankAt: (position: number) => number } {
  return {
    position: wrap(group.rank - root, group.size),
    rankAt: (position) => group.member((position + root) % group.size),
  };
}

/** Every rank of the group but this one, in rising order. */
export function otherRanks(group: Group): number[] {
  const position = (index: number): number => (index < group.rank ? index : index + 1);
  return Array.from({ length: group.size - 1 }, (_, index) => group.member(position(index)));
}
