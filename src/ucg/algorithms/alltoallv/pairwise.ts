import { defineAlgorithm } from '../../algorithm.js';
import { pairwiseExchange } from '../../phases/alltoall.js';

/**
 * Pairwise all-to-all: in step s each rank sends to rank + s and receives from rank - s.
 * No rank is ever sent two blocks at once.
 * Cost: (p-1)·(α + n·β)
 */
export const pairwiseAlltoallv = defineAlgorithm({
  collective: 'alltoallv',
  id: 1,
  name: 'pairwise',
  *steps(context) {
    yield* pairwiseExchange(context);
  },
});
