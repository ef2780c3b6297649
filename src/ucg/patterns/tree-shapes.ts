// The trees that Open MPI sends segments along. The k-nomial tree has a file of its own.
import type { Group } from '../group.js';
import { floorPowerOfTwo } from './hypercube.js';
import { countedFrom } from './ring.js';

/** One rank's neighbors in a tree. */
export interface TreeNode {
  /** Undefined at the root. */
  readonly parent: number | undefined;
  readonly children: readonly { readonly rank: number }[];
}

/** Gives the parent and the children of a position. Children beyond the group do not exist. */
type Shape = (position: number) => [parent: number, children: number[]];

function rootedTree(group: Group, root: number, shape: Shape): TreeNode {
  const { position, rankAt } = countedFrom(group, root);
  const [parent, children] = shape(position);
  return {
    parent: position === 0 ? undefined : rankAt(parent),
    children: children
      .filter((child) => child < group.size)
      .map((child) => ({ rank: rankAt(child) })),
  };
}

const MOST_CHAINS = 32;

/** The other ranks, cut evenly into `fanout` runs. Each run is a chain that hangs from the root. */
export function chains(group: Group, root: number, fanout: number): TreeNode {
  const others = group.size - 1;
  const count = Math.max(1, Math.min(fanout, MOST_CHAINS, others));
  const heads = Array.from(
    { length: count },
    (_, chain) => 1 + chain * Math.floor(others / count) + Math.min(chain, others % count),
  );
  return rootedTree(group, root, (position) => {
    if (position === 0) return [0, heads];
    return [
      heads.includes(position) ? 0 : position - 1,
      heads.includes(position + 1) ? [] : [position + 1],
    ];
  });
}

/** Filled level by level, with the odd positions under the root's first child. */
export function binaryTree(group: Group, root: number): TreeNode {
  return rootedTree(group, root, (position) => {
    const width = floorPowerOfTwo(position + 1);
    const isFirstChild = position + 1 < 1.5 * width;
    return [
      position - (isFirstChild ? width / 2 : width),
      [position + width, position + 2 * width],
    ];
  });
}

/** A binomial tree in which a parent is its child with the highest bit cleared. */
export function highBinomialTree(group: Group, root: number): TreeNode {
  return rootedTree(group, root, (position) => {
    const highestBit = position === 0 ? 0 : floorPowerOfTwo(position);
    const children: number[] = [];
    for (let bit = Math.max(1, 2 * highestBit); bit < group.size; bit *= 2)
      children.push(position + bit);
    return [position - highestBit, children];
  });
}

/**
 * A binary tree in which each rank heads a range of ranks that ends at itself, so the last rank is
 * the root. The nearer child comes first.
 */
export function inOrderTree(group: Group): TreeNode {
  let parent: number | undefined;
  for (let [low, head] = [0, group.size - 1]; ;) {
    const middle = low + Math.floor((head - low + 1) / 2);
    if (head === group.rank) {
      const children = [
        ...(middle < head ? [head - 1] : []),
        ...(low < middle ? [middle - 1] : []),
      ];
      return { parent, children: children.map((child) => ({ rank: group.member(child) })) };
    }
    parent = group.member(head);
    [low, head] = group.rank < middle ? [low, middle - 1] : [middle, head - 1];
  }
}
