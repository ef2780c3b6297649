import { defineAlgorithm } from '../../algorithm.js';
import { linearBcast } from '../../phases/linear.js';

/**
 * Open MPI's linear broadcast: the root sends the data to every rank itself.
 * Cost: (p-1)·(α + n·β)
 */
export const ompiBasicLinearBcast = defineAlgorithm({
  collective: 'bcast',
  id: 51,
  name: 'ompi-basic-linear',
  *steps({ group, data, root }) {
    yield* linearBcast(group, data, root);
  },
});
