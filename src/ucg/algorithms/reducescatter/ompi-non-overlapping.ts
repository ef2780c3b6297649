import { defineAlgorithm } from '../../algorithm.js';
import { dealFromFirst } from '../../phases/reduce-scatter.js';
import { selected } from '../../phases/selected.js';

/**
 * Open MPI's non-overlapping reduce-scatter: a reduce to rank 0, with the algorithm that Open MPI
 * selects for it, and then rank 0 deals out the blocks.
 * Cost: that of a reduce of p·n bytes, and (p-1)·(α + n·β)
 */
export const ompiNonOverlappingReduceScatter = defineAlgorithm({
  collective: 'reducescatter',
  id: 51,
  name: 'ompi-non-overlapping',
  *steps(context) {
    yield* selected('reduce', { ...context, root: 0 });
    yield* dealFromFirst(context);
  },
});
