import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearBcast, linearReduce } from '../../phases/linear.js';

/**
 * Basic barrier: every rank reports to rank 0, which then releases them all.
 * Cost: 2(p-1)·α
 */
export const basicBarrier = defineAlgorithm({
  collective: 'barrier',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, data, scratch }) {
    yield* linearReduce(group, data, 0, scratch);
    yield* linearBcast(group, data, 0);
  },
});
