import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { blockRow } from '../../patterns/block-row.js';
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
    const { group, block, scratch } = context;
    yield* linearGather({ ...context, root: 0, data: block(group.rank) }, false);

    // Each rank has its own displacements, so the blocks travel in a packed copy.
    const row = blockRow({ group, block: (rank) => block(rank), scratch });
    if (group.rank === 0) yield* row.pack(0, group.size);
    yield* linearBcast(group, row.span(0, group.size), 0);
    if (group.rank === 0) return;
    yield* row.unpack(0, group.rank);
    yield* row.unpack(group.rank + 1, group.size);
  },
});
