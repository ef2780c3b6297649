import { defineAlgorithm } from '../../algorithm.js';
import { maxRequests } from '../../patterns/tuned-parameters.js';
import { leftwardExchange } from '../../phases/alltoall.js';
import { equalBlocks } from '../../requirements.js';

/**
 * Open MPI's linear all-to-all with a limit on the sends in flight.
 * Cost: ⌈(p-1)/k⌉·α + (p-1)·n·β, with k sends in flight
 */
export const ompiLinearSyncAlltoall = defineAlgorithm({
  collective: 'alltoallv',
  id: 54,
  name: 'ompi-linear-sync',
  requires: [equalBlocks],
  parameters: { maxRequests },
  *steps(context) {
    yield* leftwardExchange(context, context.parameters.maxRequests);
  },
});
