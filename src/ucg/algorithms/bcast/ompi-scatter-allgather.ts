import { defineAlgorithm } from '../../algorithm.js';
import { scatterThenDoubling } from '../../phases/scatter-bcast.js';
import { countAtLeastGroupSize } from '../../requirements.js';

/**
 * Open MPI's scatter and allgather: the data is scattered down a binomial tree, then gathered
 * everywhere by recursive doubling.
 * As little data as van de Geijn's ring, in far fewer steps.
 * Cost: 2·log2(p)·α + 2n(p-1)/p·β, and more unless p is a power of two
 */
export const ompiScatterAllgatherBcast = defineAlgorithm({
  collective: 'bcast',
  id: 58,
  name: 'ompi-scatter-allgather',
  requires: [countAtLeastGroupSize],
  *steps(context) {
    yield* scatterThenDoubling(context);
  },
});
