import { defineAlgorithm } from '../../algorithm.js';
import { doublingScan } from '../../phases/scan.js';

/**
 * Recursive-doubling scan: each rank sends its partial total 1, 2, 4, ... ranks to the right.
 * After k rounds a total covers the 2^k ranks that end at its own.
 * Cost: ⌈log2(p)⌉·(α + n·β + n·γ)
 */
export const recursiveDoublingScan = defineAlgorithm({
  collective: 'scan',
  id: 1,
  name: 'recursive-doubling',
  *steps(context) {
    yield* doublingScan(context);
  },
});
