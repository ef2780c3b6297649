import { defineAlgorithm } from '../../algorithm.js';
import { linearGather } from '../../phases/linear.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Open MPI's linear gather: the root takes the blocks one after another.
 * Cost: (p-1)·(α + n·β)
 */
export const ompiBasicLinearGather = defineAlgorithm({
  collective: 'gatherv',
  id: 51,
  name: 'ompi-basic-linear',
  requires: [equalBlocks],
  *steps(context) {
    yield* linearGather(context, false);
  },
});
