import { defineAlgorithm } from '../../algorithm.js';
import { selected } from '../../phases/selected.js';

/**
 * Open MPI's non-overlapping allreduce: a reduce to rank 0, then a broadcast from it, each with the
 * algorithm that Open MPI selects for it.
 * Cost: that of the two; with binomial trees, ⌈log2(p)⌉·(2α + 2n·β + n·γ)
 */
export const ompiNonoverlappingAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 52,
  name: 'ompi-nonoverlapping',
  *steps(context) {
    yield* selected('reduce', { ...context, root: 0 });
    yield* selected('bcast', { ...context, root: 0 });
  },
});
