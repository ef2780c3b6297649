import { defineAlgorithm } from '../../algorithm.js';
import { linearBcast, linearReduce } from '../../phases/linear.js';

/**
 * Open MPI's linear barrier: every rank reports to rank 0, which then releases them all.
 * Cost: 2(p-1)·α
 */
export const ompiLinearBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 51,
  name: 'ompi-linear',
  *steps({ group, data, scratch }) {
    yield* linearReduce(group, data, 0, scratch);
    yield* linearBcast(group, data, 0);
  },
});
