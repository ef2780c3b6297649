import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearScatter } from '../../phases/linear.js';

/**
 * Basic scatter: the root sends the blocks one after another.
 * Cost: (p-1)·(α + n·β)
 */
export const basicScatterv = defineAlgorithm({
  collective: 'scatterv',
  id: BASIC_ID,
  name: 'basic',
  *steps(context) {
    yield* linearScatter(context, false);
  },
});
