import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearBcast, linearGather } from '../../phases/linear.js';
import { copy } from '../../steps.js';

/**
 * Basic allgather: rank 0 collects the blocks, then sends them all to every rank.
 * Cost: (p-1)·(2α + (p+1)·n·β)
 */
export const basicAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: BASIC_ID,
  name: 'basic',
  *steps(context) {
    const { group, block, scratch } = context;
    yield* linearGather({ ...context, root: 0, data: block(group.rank) }, false);

    // Each rank has its own displacements, so the blocks travel packed.
    const blocks = Array.from({ length: group.size }, (_, rank) => block(rank));
    const packed = scratch(blocks.reduce((total, { count }) => total + count, 0));
    let end = 0;
    const places = blocks.map(({ count }) => packed.slice(end, (end += count)));
    if (group.rank === 0) {
      for (const [rank, place] of places.entries()) yield copy(blocks[rank], place);
    }
    yield* linearBcast(group, packed, 0);
    if (group.rank === 0) return;
    for (const [rank, place] of places.entries()) {
      if (rank !== group.rank) yield copy(place, blocks[rank]);
    }
  },
});
