import type { Group } from '../group.js';

/**
 * A group folded onto a hypercube. With r ranks more than a power of two, the first 2r ranks form
 * pairs, and only one rank of each pair takes a corner of the cube.
 */
export interface Hypercube {
  /** The number of corners: the largest power of two that fits in the group. */
  readonly size: number;
  /** This rank's corner, or that of its pair. */
  readonly corner: number;
  /** The other rank of this one's pair, if it is in one. */
  readonly twin: number | undefined;
  readonly sitsOut: boolean;
  /** The rank whose corner differs from this one's in the bit `distance`. */
  partner(distance: number): number;
  /** The rank that takes a corner. */
  rankAt(corner: number): number;
}

export function isPowerOfTwo(count: number): boolean {
  return count === floorPowerOfTwo(count);
}

/** The largest power of two that is at most `count`. */
export function floorPowerOfTwo(count: number): number {
  return 1 << (31 - Math.clz32(count));
}

/** @param stays which rank of each pair takes the corner */
export function hypercube(group: Group, stays: 'even' | 'odd'): Hypercube {
  const size = floorPowerOfTwo(group.size);
  const pairs = group.size - size;
  const parity = stays === 'odd' ? 1 : 0;
  const paired = group.rank < 2 * pairs;
  const corner = paired ? group.rank >> 1 : group.rank - pairs;
  const rankAt = (other: number): number =>
    group.member(other < pairs ? 2 * other + parity : other + pairs);
  return {
    size,
    corner,
    twin: paired ? group.member(group.rank ^ 1) : undefined,
    sitsOut: paired && group.rank % 2 !== parity,
    partner: (distance) => rankAt(corner ^ distance),
    rankAt,
  };
}
