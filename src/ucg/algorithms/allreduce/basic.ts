import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearBcast, linearReduce } from '../../phases/linear.js';

/**
 * Basic allreduce: rank 0 collects and combines everything, then sends each rank the result.
 * The simplest way, and the one that the others are measured against.
 * Cost: (p-1)·(2α + 2n·β + n·γ)
 */
export const basicAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, data, scratch }) {
    yield* linearReduce(group, data, 0, scratch);
    yield* linearBcast(group, data, 0);
  },
});
