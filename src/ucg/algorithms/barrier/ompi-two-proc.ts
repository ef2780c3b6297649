import { defineAlgorithm } from '../../algorithm.js';
import { dissemination } from '../../phases/barrier.js';
import { twoRanks } from '../../requirements.js';

/**
 * Open MPI's barrier for two ranks: they signal each other.
 * Cost: α
 */
export const ompiTwoProcBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 55,
  name: 'ompi-two-proc',
  requires: [twoRanks],
  *steps(context) {
    yield* dissemination(context);
  },
});
