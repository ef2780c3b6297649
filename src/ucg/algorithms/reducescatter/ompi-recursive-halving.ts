import { defineAlgorithm } from '../../algorithm.js';
import { halveSlots } from '../../phases/reduce-scatter.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Recursive-halving reduce-scatter: partners at distance p/2, ..., 2, 1 swap halves and reduce the
 * one that they keep, which holds their own block.
 * Cost: log2(p)·α + (p-1)·n·(β + γ), and more unless p is a power of two
 */
export const ompiRecursiveHalvingReduceScatter = defineAlgorithm({
  collective: 'reducescatter',
  id: 52,
  name: 'ompi-recursive-halving',
  requires: [commutativeOperation],
  *steps(context) {
    yield* halveSlots(context, { nearestFirst: false, sendsEmpty: false });
  },
});
