import { defineAlgorithm } from '../../algorithm.js';
import { floorPowerOfTwo } from '../../patterns/hypercube.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Open MPI's recursive-doubling barrier. Unlike in UCG's, the surplus ranks are the last ones, and
 * they report to the first.
 * Cost: log2(p)·α, and two more messages unless p is a power of two
 */
export const ompiRecursiveDoublingBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 53,
  name: 'ompi-recursive-doubling',
  *steps({ group: { rank, size }, data }) {
    const corners = floorPowerOfTwo(size);
    if (rank >= corners) {
      yield phase('Surplus ranks report to the first ones, and wait to be let go.');
      yield [send(rank - corners, data), recv(rank - corners, data)];
      return;
    }
    yield phase('Partners signal each other at distance 1, 2, 4, ...');
    const hasSurplus = rank + corners < size;
    if (hasSurplus) yield recv(rank + corners, data);
    for (let distance = 1; distance < corners; distance *= 2) {
      yield [send(rank ^ distance, data), recv(rank ^ distance, data)];
    }
    if (hasSurplus) yield send(rank + corners, data);
  },
});
