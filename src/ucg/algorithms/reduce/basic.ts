import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearReduce } from '../../phases/linear.js';

/**
 * Basic reduce: the root takes every rank's data and combines it in rank order.
 * It is the fallback for non-commutative operations.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const basicReduce = defineAlgorithm({
  collective: 'reduce',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, data, root, scratch }) {
    yield* linearReduce(group, data, root, scratch);
  },
});
