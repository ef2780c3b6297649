import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Pairwise all-to-all: in step s each rank sends to rank + s and receives from rank - s.
 * No rank is ever sent two blocks at once.
 * Cost: (p-1)·(α + n·β)
 */
export const pairwiseAlltoallv = defineAlgorithm({
  collective: 'alltoallv',
  id: 1,
  name: 'pairwise',
  *steps({ group, sendBlock, recvBlock }) {
    yield phase('In step s each rank sends a block to the rank s places to its right.');
    for (let distance = 1; distance < group.size; distance++) {
      const { left, right } = neighbors(group, distance);
      yield [send(right, sendBlock(right)), recv(left, recvBlock(left))];
    }
  },
});
