import type { Group } from '../group.js';
import { countedFrom } from './ring.js';

/** A rank and all below it. Counted from the root, they are positions `first` up to `end`. */
export interface Subtree {
  readonly rank: number;
  readonly first: number;
  readonly end: number;
}

export interface Tree extends Subtree {
  /** Undefined at the root. */
  readonly parent: number | undefined;
  /** Largest stride first, rising within a stride. */
  readonly children: readonly Subtree[];
}

/**
 * This rank's place in a k-nomial tree. With positions counted from the root and written in base
 * `degree`, a parent is its child with the lowest non-zero digit cleared.
 *
 * @param root the root's position in the group
 */
export function knomialTree(group: Group, degree: number, root = 0): Tree {
  const base = Math.max(2, degree);
  const { position: first, rankAt } = countedFrom(group, root);

  let span = 1;
  while (span < group.size && first % (span * base) === 0) span *= base;
  const end = Math.min(first + span, group.size);

  const children: Subtree[] = [];
  for (let stride = span / base; stride >= 1; stride /= base) {
    const limit = Math.min(first + stride * base, end);
    for (let child = first + stride; child < limit; child += stride) {
      children.push({ rank: rankAt(child), first: child, end: Math.min(child + stride, end) });
    }
  }
  const parent = first === 0 ? undefined : rankAt(first - (first % (span * base)));
  return { rank: rankAt(first), first, end, parent, children };
}
