import { defineAlgorithm } from '../../algorithm.js';
import { phase, recv, reduce, send } from '../../steps.js';

/**
 * Recursive-doubling scan: each rank sends its partial total 1, 2, 4, ... ranks to the right.
 * After k rounds a total covers the 2^k ranks that end at its own.
 * Cost: ⌈log2(p)⌉·(α + n·β + n·γ)
 */
export const recursiveDoublingScan = defineAlgorithm({
  collective: 'scan',
  id: 1,
  name: 'recursive-doubling',
  *steps({ group, data, scratch }) {
    yield phase('Each partial total takes in the one 1, 2, 4, ... ranks before it.');
    const before = scratch(data.count);
    for (let distance = 1; distance < group.size; distance *= 2) {
      const sends = group.rank + distance < group.size ? [send(group.rank + distance, data)] : [];
      const receives = group.rank >= distance ? [recv(group.rank - distance, before)] : [];
      yield [...sends, ...receives];
      if (receives.length > 0) yield reduce(before, data);
    }
  },
});
