import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Ring broadcast: a chain from the root to the right.
 * No rank sends more than once, but the last one waits for all the others.
 * Cost: (p-1)·(α + n·β)
 */
export const ringBcast = defineAlgorithm({
  collective: 'bcast',
  id: 6,
  name: 'ring',
  *steps({ group, data, root }) {
    yield phase('Each rank takes the data from its left and passes it to its right.');
    const { left, right } = neighbors(group);
    if (group.rank !== root) yield recv(left, data);
    if (right !== root) yield send(right, data);
  },
});
