import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { fanOut } from '../../phases/trees.js';
import { phase } from '../../steps.js';

/**
 * Binomial-tree broadcast: every rank that has the data passes it on.
 * The number of ranks that have it doubles in each round.
 * Cost: ⌈log2(p)⌉·(α + n·β)
 */
export const binomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 1,
  name: 'binomial',
  *steps({ group, data, root }) {
    yield phase('Every rank that has the data passes it on, to the farthest child first.');
    yield* fanOut(knomialTree(group, 2, root), data);
  },
});
