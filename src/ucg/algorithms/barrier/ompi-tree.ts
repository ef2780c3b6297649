import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { fanIn, fanOut } from '../../phases/trees.js';
import { phase } from '../../steps.js';

/**
 * Open MPI's tree barrier: the ranks report up a binomial tree, and are let go down it.
 * Cost: 2·⌈log2(p)⌉·α
 */
export const ompiTreeBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 56,
  name: 'ompi-tree',
  *steps({ group, data, scratch }) {
    const tree = knomialTree(group, 2);
    yield phase('Each rank reports to its parent once its children have.');
    yield* fanIn(tree, data, scratch);
    yield phase('Rank 0 lets its children go, and they theirs.');
    yield* fanOut(tree, data);
  },
});
