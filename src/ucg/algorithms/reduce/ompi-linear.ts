import { defineAlgorithm } from '../../algorithm.js';
import { linearReduce } from '../../phases/linear.js';

/**
 * Open MPI's linear reduce: the root takes every rank's data and combines it in rank order.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const ompiLinearReduce = defineAlgorithm({
  collective: 'reduce',
  id: 51,
  name: 'ompi-linear',
  *steps({ group, data, root, scratch }) {
    yield* linearReduce(group, data, root, scratch);
  },
});
