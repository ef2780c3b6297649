import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearGather } from '../../phases/linear.js';

/**
 * Basic gather: the root takes the blocks one after another.
 * Cost: (p-1)·(α + n·β)
 */
export const basicGatherv = defineAlgorithm({
  collective: 'gatherv',
  id: BASIC_ID,
  name: 'basic',
  *steps(context) {
    yield* linearGather(context, false);
  },
});
