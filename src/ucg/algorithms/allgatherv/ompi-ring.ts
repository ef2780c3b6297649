import { defineAlgorithm } from '../../algorithm.js';
import { ringAllgather } from '../../phases/ring.js';

/**
 * Open MPI's ring allgather, which sends the same messages as UCG's.
 * Cost: (p-1)·(α + n·β)
 */
export const ompiRingAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 54,
  name: 'ompi-ring',
  *steps({ group, block }) {
    yield* ringAllgather(group, block);
  },
});
