import { defineAlgorithm } from '../../algorithm.js';
import { ringAllgather } from '../../phases/ring.js';
import { twoRanks } from '../../requirements.js';

/**
 * Open MPI's allgather for two ranks: they swap their blocks.
 * Cost: α + n·β
 */
export const ompiTwoProcAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 56,
  name: 'ompi-two-proc',
  requires: [twoRanks],
  *steps({ group, block }) {
    yield* ringAllgather(group, block);
  },
});
