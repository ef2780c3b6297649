import { defineAlgorithm } from '../../algorithm.js';
import type { RootedBlocksContext } from '../../collectives.js';
import { automaticBatchBounds } from '../../patterns/send-batch.js';
import { linearScatter } from '../../phases/linear.js';

/**
 * Linear scatter: the root sends each non-empty block straight to its rank.
 * It posts all the sends at once when the mean block size lies within the batch bounds.
 * Cost: (p-1)·(α + n·β), or α + (p-1)·n·β when batched
 */
export const linearScatterv = defineAlgorithm({
  collective: 'scatterv',
  id: 1,
  name: 'linear',
  *steps(context) {
    yield* linearScatter(context, context.group.rank === context.root && batchesSends(context));
  },
});

function batchesSends({ group, block, elementSize, layout, tuning }: RootedBlocksContext): boolean {
  let total = 0;
  for (let rank = 0; rank < group.size; rank++) total += block(rank).count;
  const meanBytes = Math.floor((total * elementSize) / group.size);
  const [automaticMin, automaticMax] = automaticBatchBounds(layout);
  const min = tuning.scattervMinBatch === 'auto' ? automaticMin : tuning.scattervMinBatch;
  const max = tuning.scattervMaxBatch === 'auto' ? automaticMax : tuning.scattervMaxBatch;
  return min <= meanBytes && meanBytes <= max;
}
