import { defineAlgorithm } from '../../algorithm.js';
import { linearGather } from '../../phases/linear.js';

/**
 * Linear gather: every rank with a non-empty block sends it straight to the root.
 * The root takes them in whichever order they come.
 * Cost: α + (p-1)·n·β
 */
export const linearGatherv = defineAlgorithm({
  collective: 'gatherv',
  id: 1,
  name: 'linear',
  *steps(context) {
    yield* linearGather(context, true);
  },
});
