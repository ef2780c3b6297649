import { defineAlgorithm } from '../../algorithm.js';
import { ringToOwners } from '../../phases/reduce-scatter.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Open MPI's ring reduce-scatter, which sends the same messages as UCG's.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const ompiRingReduceScatter = defineAlgorithm({
  collective: 'reducescatter',
  id: 53,
  name: 'ompi-ring',
  requires: [commutativeOperation],
  *steps(context) {
    yield* ringToOwners(context);
  },
});
