import { defineAlgorithm } from '../../algorithm.js';
import { recursiveDoubling } from '../../phases/recursive-doubling.js';

/**
 * Recursive-doubling allreduce: partners swap everything, at distance 1, 2, 4, ...
 * Fewest steps, but the whole vector in each: it wins on short messages. It keeps rank order, so
 * it serves non-commutative operations too.
 * Cost: log2(p)·(α + n·β + n·γ), and two more messages unless p is a power of two
 */
export const recursiveDoublingAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 1,
  name: 'recursive-doubling',
  *steps({ group, data, scratch }) {
    yield* recursiveDoubling(group, data, scratch);
  },
});
