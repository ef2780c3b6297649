import { defineAlgorithm } from '../../algorithm.js';
import { pairwiseExchange } from '../../phases/alltoall.js';
import { equalBlocks, twoRanks } from '../../requirements.js';

/**
 * Open MPI's all-to-all for two ranks: they swap a block.
 * Cost: α + n·β
 */
export const ompiTwoProcAlltoall = defineAlgorithm({
  collective: 'alltoallv',
  id: 55,
  name: 'ompi-two-proc',
  requires: [equalBlocks, twoRanks],
  *steps(context) {
    yield* pairwiseExchange(context);
  },
});
