import type { BaseContext, Blocks } from '../collectives.js';
import { Region } from '../region.js';
import { copy, type Copy } from '../steps.js';
import { wrap } from './ring.js';

export type BlocksContext = Pick<BaseContext, 'group' | 'scratch'> & { readonly block: Blocks };

/** All the ranks' blocks back to back, so that any run of them can travel as one message. */
export interface BlockRow {
  /** The blocks at positions `from` up to but not including `to`. */
  span(from: number, to: number): Region;
  /** The copies that bring those blocks into the row. */
  pack(from: number, to: number): Copy[];
  /** The copies that put them where they belong. */
  unpack(from: number, to: number): Copy[];
}

/** Where each rank's block would start if they were packed, and at `size`, where all would end. */
function packedStarts(block: Blocks, size: number): (rank: number) => number {
  if (block.packed) {
    const last = block(size - 1);
    return (rank) => (rank < size ? block(rank).offset : last.offset + last.count);
  }
  const starts = [0];
  for (let rank = 0; rank < size; rank++) starts.push(starts[rank] + block(rank).count);
  return (rank) => starts[rank];
}

/**
 * The row that starts with the block of rank `first` and wraps around. If the blocks already lie
 * like that, it is their own buffer and nothing is copied.
 */
export function blockRow({ group: { size }, block, scratch }: BlocksContext, first = 0): BlockRow {
  const start = packedStarts(block, size);
  const total = start(size);
  const wraps = size - first;
  const inPlace = block.packed && first === 0;
  const row = inPlace ? new Region(block(0).memory, 0, total) : scratch(total);
  const offset = (position: number): number =>
    (position <= wraps ? start(first + position) : total + start(position - wraps)) - start(first);
  const span = (from: number, to: number): Region => row.slice(offset(from), offset(to));

  const pack = (from: number, to: number): Copy[] => {
    const copies: Copy[] = [];
    for (let position = from, end; !inPlace && position < to; position = end) {
      end = block.packed ? Math.min(to, position < wraps ? wraps : size) : position + 1;
      const run = span(position, end);
      const { memory, offset: home } = block(wrap(first + position, size));
      copies.push(copy(new Region(memory, home, run.count), run));
    }
    return copies;
  };
  return {
    span,
    pack,
    unpack: (from, to) => pack(from, to).map((each) => copy(each.into, each.from)),
  };
}

/** The blocks of a row that starts with rank 0's. */
export function blocksIn({ span }: BlockRow, size: number): Blocks {
  const block = (index: number): Region => span(wrap(index, size), wrap(index, size) + 1);
  block.packed = true;
  return block;
}
