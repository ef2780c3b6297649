import { defineAlgorithm } from '../../algorithm.js';
import { ringToOwners } from '../../phases/reduce-scatter.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Ring reduce-scatter: each block goes once around the ring and ends, complete, on its own rank.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const ringReducescatter = defineAlgorithm({
  collective: 'reducescatter',
  id: 1,
  name: 'ring',
  requires: [commutativeOperation],
  *steps(context) {
    yield* ringToOwners(context);
  },
});
