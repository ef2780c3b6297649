import { defineAlgorithm } from '../../algorithm.js';
import { ringAllgather } from '../../phases/ring.js';

/**
 * Ring allgather: in each step, every rank passes the block that it got last to the right.
 * All links carry the same load, whatever the number of ranks.
 * Cost: (p-1)·(α + n·β)
 */
export const ringAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 2,
  name: 'ring',
  *steps({ group, block }) {
    yield* ringAllgather(group, block);
  },
});
