import { defineAlgorithm } from '../../algorithm.js';
import { recursiveDoubling } from '../../phases/recursive-doubling.js';

/**
 * Recursive-doubling barrier: partners signal each other at distance 1, 2, 4, ...
 * After k rounds a rank has heard, directly or not, from 2^k ranks.
 * Cost: log2(p)·α, and two more messages unless p is a power of two
 */
export const recursiveDoublingBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 1,
  name: 'recursive-doubling',
  *steps({ group, data, scratch }) {
    yield* recursiveDoubling(group, data, scratch);
  },
});
