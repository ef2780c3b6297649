import { defineAlgorithm } from '../../algorithm.js';
import { dissemination } from '../../phases/barrier.js';

/**
 * The dissemination barrier: each rank signals the one 1, 2, 4, ... places to its right.
 * The fewest steps, for any number of ranks.
 * Cost: ⌈log2(p)⌉·α
 */
export const ompiBruckBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 54,
  name: 'ompi-bruck',
  *steps(context) {
    yield* dissemination(context);
  },
});
