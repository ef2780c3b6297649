import { defineAlgorithm } from '../../algorithm.js';
import { blocksIn } from '../../patterns/block-row.js';
import { inBlockRow } from '../../phases/allgather.js';
import { selected } from '../../phases/selected.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Open MPI's linear allgather: a gather to rank 0, then a broadcast of all the blocks, each with
 * the algorithm that Open MPI selects for it.
 * Cost: that of the two; with binomial trees, about log2(p)·(2α + p·n·β)
 */
export const ompiLinearAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 51,
  name: 'ompi-linear',
  requires: [equalBlocks],
  *steps(context) {
    const { rank, size } = context.group;
    yield* inBlockRow(context, function* (row) {
      const block = blocksIn(row, size);
      yield* selected('gather', { ...context, root: 0, block, data: block(rank) });
      yield* selected('bcast', { ...context, root: 0, data: row.span(0, size) });
    });
  },
});
