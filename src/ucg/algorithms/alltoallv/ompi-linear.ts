import { defineAlgorithm } from '../../algorithm.js';
import { leftwardExchange } from '../../phases/alltoall.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Open MPI's linear all-to-all: every rank posts all its sends and receives at once, each starting
 * with a different peer.
 * Cost: α + (p-1)·n·β
 */
export const ompiLinearAlltoall = defineAlgorithm({
  collective: 'alltoallv',
  id: 51,
  name: 'ompi-linear',
  requires: [equalBlocks],
  *steps(context) {
    yield* leftwardExchange(context, 0);
  },
});
