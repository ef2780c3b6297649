import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { otherRanks } from '../../patterns/ring.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Basic all-to-all: every rank posts all its sends and receives at once.
 * Cost: α + (p-1)·n·β
 */
export const basicAlltoallv = defineAlgorithm({
  collective: 'alltoallv',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, sendBlock, recvBlock }) {
    yield phase('Every rank sends each other rank its block, all at once.');
    yield otherRanks(group).flatMap((peer) => [
      send(peer, sendBlock(peer)),
      recv(peer, recvBlock(peer)),
    ]);
  },
});
