import { defineAlgorithm } from '../../algorithm.js';
import { linearBcast, linearReduce } from '../../phases/linear.js';

/**
 * Open MPI's linear allreduce: rank 0 collects and combines everything, then sends each rank the
 * result.
 * Cost: (p-1)·(2α + 2n·β + n·γ)
 */
export const ompiBasicLinearAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 51,
  name: 'ompi-basic-linear',
  *steps({ group, data, scratch }) {
    yield* linearReduce(group, data, 0, scratch);
    yield* linearBcast(group, data, 0);
  },
});
