import { BASIC_ID, defineAlgorithm } from '../../algorithm.js';
import { phase, recv, reduce, send } from '../../steps.js';

/**
 * Basic scan: a chain, in which each rank adds its data to the running total and passes it on.
 * Cost: (p-1)·(α + n·β + n·γ)
 */
export const basicScan = defineAlgorithm({
  collective: 'scan',
  id: BASIC_ID,
  name: 'basic',
  *steps({ group, data, scratch }) {
    yield phase('The running total moves from each rank to the next.');
    if (group.rank > 0) {
      const before = scratch(data.count);
      yield recv(group.rank - 1, before);
      yield reduce(before, data);
    }
    if (group.rank < group.size - 1) yield send(group.rank + 1, data);
  },
});
