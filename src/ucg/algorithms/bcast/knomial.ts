import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { fanOut } from '../../phases/trees.js';
import { phase } from '../../steps.js';

/**
 * K-nomial-tree broadcast: each rank passes the data to k - 1 others on each level.
 * Fewer levels than a binomial tree, which pays when latency outweighs the cost of a send.
 * Cost: ⌈logk(p)⌉·(α + (k-1)·n·β)
 */
export const knomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 10,
  name: 'knomial',
  degrees: ['bcastTree'],
  *steps({ group, data, root, tuning }) {
    yield phase('Every rank that has the data passes it on, to k - 1 children on each level.');
    yield* fanOut(knomialTree(group, tuning.bcastTree, root), data);
  },
});
