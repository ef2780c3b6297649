import { defineAlgorithm } from '../../algorithm.js';
import { aroundRingTwice } from '../../phases/ring.js';
import { commutativeOperation, countAtLeastGroupSize } from '../../requirements.js';

/**
 * Open MPI's ring allreduce, which sends the same messages as UCG's.
 * Cost: 2(p-1)·α + 2n(p-1)/p·β + n(p-1)/p·γ
 */
export const ompiRingAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 54,
  name: 'ompi-ring',
  requires: [commutativeOperation, countAtLeastGroupSize],
  *steps(context) {
    yield* aroundRingTwice(context);
  },
});
