import { defineAlgorithm } from '../../algorithm.js';
import { halvingAndDoubling } from '../../phases/halving-doubling.js';
import { commutativeOperation, countAtLeastGroupSize } from '../../requirements.js';

/**
 * Rabenseifner's allreduce: a reduce-scatter by recursive halving, then an allgather by recursive
 * doubling.
 * As little data as the ring, in far fewer steps; rank counts other than powers of two cost extra.
 * Cost: 2·log2(p)·α + 2n(p-1)/p·β + n(p-1)/p·γ
 */
export const rabenseifnerAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 12,
  name: 'rabenseifner',
  requires: [commutativeOperation, countAtLeastGroupSize],
  *steps({ group, data, scratch }) {
    yield* halvingAndDoubling(group, data, scratch);
  },
});
