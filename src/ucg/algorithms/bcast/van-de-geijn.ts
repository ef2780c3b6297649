import { defineAlgorithm } from '../../algorithm.js';
import { scatterThenRing } from '../../phases/scatter-bcast.js';
import { countAtLeastGroupSize } from '../../requirements.js';

/**
 * Van de Geijn's broadcast: scatter the data down a binomial tree, then allgather it around a
 * ring.
 * No rank sends much more than twice the data: it wins on long messages.
 * Cost: (log2(p) + p - 1)·α + 2n(p-1)/p·β
 */
export const vanDeGeijnBcast = defineAlgorithm({
  collective: 'bcast',
  id: 8,
  name: 'van-de-geijn',
  requires: [countAtLeastGroupSize],
  *steps(context) {
    yield* scatterThenRing(context);
  },
});
