import { defineAlgorithm } from '../../algorithm.js';
import { binomialScatter } from '../../phases/subtree-blocks.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Binomial-tree scatter: each rank is sent its subtree's blocks in one message, and passes on all
 * but its own.
 * Cost: ⌈log2(p)⌉·α + (p-1)·n·β
 */
export const ompiBinomialScatter = defineAlgorithm({
  collective: 'scatterv',
  id: 52,
  name: 'ompi-binomial',
  requires: [equalBlocks],
  *steps(context) {
    yield* binomialScatter(context);
  },
});
