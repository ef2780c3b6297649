import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { joinAdjacent } from '../../patterns/blocks.js';
import { linearBcast, linearGather } from '../../phases/linear.js';

/**
 * Basic allgather: rank 0 collects the blocks, then sends them all to every rank.
 * Cost: (p-1)·(2α + (p+1)·n·β)
 */
export const basicAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: BASIC_ID,
  name: 'basic',
  *steps(context) {
    const { group, block } = context;
    yield* linearGather({ ...context, root: 0, data: block(group.rank) }, false);
    const blocks = Array.from({ length: group.size }, (_, rank) => block(rank));
    for (const run of joinAdjacent(blocks)) yield* linearBcast(group, run, 0);
  },
});
