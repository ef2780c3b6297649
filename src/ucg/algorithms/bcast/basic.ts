import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { linearBcast } from '../../phases/linear.js';

/**
 * Basic broadcast: the root sends the data to every rank itself.
 * Cost: (p-1)·(α + n·β)
 */
export const basicBcast = defineAlgorithm({
  collective: 'bcast',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, data, root }) {
    yield* linearBcast(group, data, root);
  },
});
