import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearReduce, linearScatter } from '../../phases/linear.js';
import { copy } from '../../steps.js';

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
    const { group, data, block, result, scratch } = context;
    yield* linearReduce(group, data, 0, scratch);
    if (group.rank === 0) yield copy(block(0), result);
    yield* linearScatter({ ...context, root: 0, data: result }, false);
  },
});
