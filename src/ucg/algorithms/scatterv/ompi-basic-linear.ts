import { defineAlgorithm } from '../../algorithm.js';
import { linearScatter } from '../../phases/linear.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Open MPI's linear scatter: the root sends the blocks one after another.
 * Cost: (p-1)·(α + n·β)
 */
export const ompiBasicLinearScatter = defineAlgorithm({
  collective: 'scatterv',
  id: 51,
  name: 'ompi-basic-linear',
  requires: [equalBlocks],
  *steps(context) {
    yield* linearScatter(context, false);
  },
});
