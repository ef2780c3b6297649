import { defineAlgorithm } from '../../algorithm.js';
import { binomialGather } from '../../phases/subtree-blocks.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Binomial-tree gather: each rank collects its subtree's blocks and sends them up in one message.
 * Cost: ⌈log2(p)⌉·α + (p-1)·n·β
 */
export const ompiBinomialGather = defineAlgorithm({
  collective: 'gatherv',
  id: 52,
  name: 'ompi-binomial',
  requires: [equalBlocks],
  *steps(context) {
    yield* binomialGather(context);
  },
});
