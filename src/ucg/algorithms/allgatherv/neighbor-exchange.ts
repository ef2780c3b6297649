import { defineAlgorithm } from '../../algorithm.js';
import { neighborExchange } from '../../phases/allgather.js';
import { evenGroupSize } from '../../requirements.js';

/**
 * Neighbor-exchange allgather: ranks pair up, then turn left and right in turn, passing on the
 * pair of blocks that they got last.
 * Half the steps of a ring, and still only between neighbors.
 * Cost: p/2·α + (p-1)·n·β
 */
export const neighborExchangeAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 1,
  name: 'neighbor-exchange',
  requires: [evenGroupSize],
  *steps({ group, block }) {
    yield* neighborExchange(group, block, (pair) => [block(2 * pair), block(2 * pair + 1)]);
  },
});
