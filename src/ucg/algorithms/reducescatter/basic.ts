import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearReduce } from '../../phases/linear.js';
import { dealFromFirst } from '../../phases/reduce-scatter.js';

/**
 * Basic reduce-scatter: rank 0 combines everything in rank order, then deals out the blocks.
 * It is the fallback for non-commutative operations.
 * Cost: (p-1)·(2α + (p+1)·n·β + p·n·γ)
 */
export const basicReduceScatter = defineAlgorithm({
  collective: 'reducescatter',
  id: BASIC_ID,
  name: 'basic',
  *steps(context) {
    yield* linearReduce(context.group, context.data, 0, context.scratch);
    yield* dealFromFirst(context);
  },
});
