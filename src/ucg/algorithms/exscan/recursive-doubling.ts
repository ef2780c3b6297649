import { defineAlgorithm } from '../../algorithm.js';
import { doublingScan } from '../../phases/scan.js';
import { copy, reduce } from '../../steps.js';

/**
 * Recursive-doubling exclusive scan: the messages of the inclusive scan, but each rank also adds up
 * what it is sent apart from its own data.
 * Cost: ⌈log2(p)⌉·(α + n·β + 2n·γ)
 */
export const recursiveDoublingExscan = defineAlgorithm({
  collective: 'exscan',
  id: 1,
  name: 'recursive-doubling',
  *steps(context) {
    const { result } = context;
    yield* doublingScan(context, (before, first) =>
      first ? copy(before, result) : reduce(before, result),
    );
  },
});
