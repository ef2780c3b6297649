import { defineAlgorithm } from '../../algorithm.js';
import { scatterThenRing } from '../../phases/scatter-bcast.js';
import { countAtLeastGroupSize } from '../../requirements.js';

/**
 * Open MPI's form of van de Geijn's broadcast, which sends the same messages as UCG's.
 * Cost: (log2(p) + p - 1)·α + 2n(p-1)/p·β
 */
export const ompiScatterAllgatherRingBcast = defineAlgorithm({
  collective: 'bcast',
  id: 59,
  name: 'ompi-scatter-allgather-ring',
  requires: [countAtLeastGroupSize],
  *steps(context) {
    yield* scatterThenRing(context);
  },
});
