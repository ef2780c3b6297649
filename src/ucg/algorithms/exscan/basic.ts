import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { phase, recv, reduce, send } from '../../steps.js';

/**
 * Basic exclusive scan: a chain, in which each rank keeps the running total that it is sent, and
 * passes it on with its own data added.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const basicExscan = defineAlgorithm({
  collective: 'exscan',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, data, result }) {
    yield phase('The running total moves from each rank to the next.');
    if (group.rank > 0) yield recv(group.rank - 1, result);
    if (group.rank === group.size - 1) return;
    if (group.rank > 0) yield reduce(result, data);
    yield send(group.rank + 1, data);
  },
});
