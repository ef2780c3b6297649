import { COLLECTIVE_TRAITS, type Collective } from './collectives.js';

/** Where each rank's block lies in a buffer, in elements. */
export interface BlockLayout {
  readonly counts: ArrayLike<number>;
  readonly displs: ArrayLike<number>;
  /** The sum of the counts. */
  readonly total: number;
  /** The end of the farthest block: how long the buffer must be. */
  readonly extent: number;
  /** Whether the blocks lie back to back in rank order, from the buffer's start. */
  readonly packed: boolean;
}

/**
 * One rank's call of a collective, without its data. With a user's operation of some `width`,
 * an element here is one whole item.
 */
export interface Call {
  readonly collective: Collective;
  /** The elements of the data; for a vector collective, of this rank's own block. */
  readonly count: number;
  readonly elementSize: number;
  readonly root: number;
  readonly commutative: boolean;
  readonly inPlace: boolean;
  /** A vector collective's blocks (alltoallv: those received). Rooted: at the root only. */
  readonly blocks?: BlockLayout;
  /** The program gave no counts, as in `allgather`, so every rank knows that the blocks are equal. */
  readonly regular?: boolean;
  /** The blocks that alltoallv sends, unless it is in place. */
  readonly sendBlocks?: BlockLayout;
}

/** Without `displs`, the blocks are packed in rank order. */
export function blockLayout(counts: ArrayLike<number>, displs?: ArrayLike<number>): BlockLayout {
  const starts: number[] = [];
  let total = 0;
  let extent = 0;
  let packed = true;
  for (let rank = 0; rank < counts.length; rank++) {
    const start = displs === undefined ? total : displs[rank];
    starts.push(start);
    packed &&= start === total;
    total += counts[rank];
    if (counts[rank] > 0) extent = Math.max(extent, start + counts[rank]);
  }
  return { counts, displs: starts, total, extent, packed };
}

/** Only what every rank can know counts, since all must choose the same algorithm. */
export function hasEqualBlocks({ collective, blocks, regular }: Call): boolean {
  const { vector, sized } = COLLECTIVE_TRAITS[collective];
  if (regular || !vector) return true;
  if (!sized) return false;
  // A question about a call gives one count for all the blocks.
  if (blocks === undefined) return true;
  return Array.from(blocks.counts).every((count) => count === blocks.counts[0]);
}

/** The size that selects an algorithm. Every rank arrives at the same figure. */
export function messageBytes(call: Call): number {
  const { collective, blocks, count, elementSize, regular } = call;
  if (regular) return count * elementSize;
  if (!COLLECTIVE_TRAITS[collective].sized) return 0;
  if (blocks === undefined) return count * elementSize;
  return Math.floor((blocks.total * elementSize) / blocks.counts.length);
}
