import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Ring-HPL allgather: each rank exchanges with its right and its left neighbor in turn.
 * Blocks spread both ways around the ring, and each link is used in both directions at once.
 * Cost: (p-1)·(α + n·β)
 */
export const ringHplAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 3,
  name: 'ring-hpl',
  *steps({ group, block }) {
    yield phase('Blocks spread both ways around the ring, as ranks turn right and left in turn.');
    const { left, right } = neighbors(group);
    for (let step = 0; step < group.size - 1; step++) {
      const reach = Math.floor(step / 2);
      if ((group.rank + step) % 2 === 0) {
        yield [send(right, block(group.rank - reach)), recv(right, block(group.rank + reach + 1))];
      } else {
        yield [send(left, block(group.rank + reach)), recv(left, block(group.rank - reach - 1))];
      }
    }
  },
});
