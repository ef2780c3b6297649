import { defineAlgorithm } from '../../algorithm.js';
import { halveSlots } from '../../phases/reduce-scatter.js';

/**
 * Butterfly reduce-scatter: recursive halving at distance 1, 2, 4, ..., which keeps rank order, so
 * any operation will do. The blocks end on the wrong ranks, and one more step takes them home.
 * Cost: (log2(p) + 1)·α + p·n·β + (p-1)·n·γ, and more unless p is a power of two
 */
export const ompiButterflyReduceScatter = defineAlgorithm({
  collective: 'reducescatter',
  id: 54,
  name: 'ompi-butterfly',
  *steps(context) {
    yield* halveSlots(context, { nearestFirst: true, sendsEmpty: true });
  },
});
