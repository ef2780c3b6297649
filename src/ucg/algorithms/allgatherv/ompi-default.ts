import { defineAlgorithm } from '../../algorithm.js';
import { blocksIn } from '../../patterns/block-row.js';
import { inBlockRow } from '../../phases/allgather.js';
import { linearGather } from '../../phases/linear.js';
import { selected } from '../../phases/selected.js';

/**
 * Open MPI's plainest allgatherv, despite its name only one choice among others: rank 0 collects
 * the blocks, then broadcasts them in one piece, with the algorithm that Open MPI selects.
 * Cost: (p-1)·(α + n·β), and that of the broadcast
 */
export const ompiDefaultAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 57,
  name: 'ompi-default',
  *steps(context) {
    const { rank, size } = context.group;
    yield* inBlockRow(context, function* (row) {
      const block = blocksIn(row, size);
      yield* linearGather({ ...context, root: 0, block, data: block(rank) }, false);
      yield* selected('bcast', { ...context, root: 0, data: row.span(0, size) }, true);
    });
  },
});
