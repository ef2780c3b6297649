import { defineAlgorithm } from '../../algorithm.js';
import { pairwiseExchange } from '../../phases/alltoall.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Open MPI's pairwise all-to-all, which sends the same messages as UCG's.
 * Cost: (p-1)·(α + n·β)
 */
export const ompiPairwiseAlltoall = defineAlgorithm({
  collective: 'alltoallv',
  id: 52,
  name: 'ompi-pairwise',
  requires: [equalBlocks],
  *steps(context) {
    yield* pairwiseExchange(context);
  },
});
