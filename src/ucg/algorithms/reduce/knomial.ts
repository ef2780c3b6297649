import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { fanIn } from '../../phases/trees.js';
import { commutativeOperation } from '../../requirements.js';
import { phase } from '../../steps.js';

/**
 * K-nomial-tree reduce: each rank combines its children's data with its own and sends it up.
 * Cost: ⌈logk(p)⌉·(α + (k-1)·n·(β + γ))
 */
export const knomialReduce = defineAlgorithm({
  collective: 'reduce',
  id: 1,
  name: 'knomial',
  requires: [commutativeOperation],
  degrees: ['reduceTree'],
  *steps({ group, data, root, scratch, tuning }) {
    yield phase("Each rank combines its children's data with its own and sends it to its parent.");
    yield* fanIn(knomialTree(group, tuning.reduceTree, root), data, scratch);
  },
});
