import { defineAlgorithm } from '../../algorithm.js';
import { halvingAndDoubling } from '../../phases/halving-doubling.js';
import { commutativeOperation, countAtLeastCubeSize } from '../../requirements.js';

/**
 * Open MPI's form of Rabenseifner's allreduce. It sends the same messages as UCG's, and needs a few
 * elements less.
 * Cost: 2·log2(p)·α + 2n(p-1)/p·β + n(p-1)/p·γ
 */
export const ompiRabenseifnerAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 56,
  name: 'ompi-rabenseifner',
  requires: [commutativeOperation, countAtLeastCubeSize],
  *steps({ group, data, scratch }) {
    yield* halvingAndDoubling(group, data, scratch);
  },
});
