import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Open MPI's double ring: a token goes around once to learn that all have come, and again to tell
 * them.
 * Cost: 2p·α
 */
export const ompiDoubleRingBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 52,
  name: 'ompi-double-ring',
  *steps({ group, data }) {
    if (group.size === 1) return;
    const { left, right } = neighbors(group);
    for (const purpose of ['finds that every rank has come', 'lets each rank go']) {
      yield phase(`A token goes around the ring and ${purpose}.`);
      if (group.rank > 0) yield recv(left, data);
      yield send(right, data);
      if (group.rank === 0) yield recv(left, data);
    }
  },
});
