import { defineAlgorithm } from '../../algorithm.js';
import { recursiveDoubling } from '../../phases/recursive-doubling.js';

/**
 * Open MPI's recursive-doubling allreduce, which sends the same messages as UCG's.
 * Cost: log2(p)·(α + n·β + n·γ), and two more messages unless p is a power of two
 */
export const ompiRecursiveDoublingAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 53,
  name: 'ompi-recursive-doubling',
  *steps({ group, data, scratch }) {
    yield* recursiveDoubling(group, data, scratch);
  },
});
