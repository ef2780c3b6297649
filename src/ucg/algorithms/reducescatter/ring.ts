import { defineAlgorithm } from '../../algorithm.js';
import { ringReduceScatter } from '../../phases/ring.js';
import { commutativeOperation } from '../../requirements.js';
import { copy } from '../../steps.js';

/**
 * Ring reduce-scatter: each block goes once around the ring and ends, complete, on its own rank.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const ringReducescatter = defineAlgorithm({
  collective: 'reducescatter',
  id: 1,
  name: 'ring',
  requires: [commutativeOperation],
  *steps({ group, block, result, scratch }) {
    yield* ringReduceScatter(group, (index) => block(index - 1), scratch);
    yield copy(block(group.rank), result);
  },
});
