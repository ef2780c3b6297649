import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import { phase, recv, send, type Recv, type Send } from '../../steps.js';

/**
 * Linear allgather: every rank sends its block straight to every other, all at once.
 * One step, but p(p-1) messages: it suits a few ranks.
 * Cost: α + (p-1)·n·β
 */
export const linearAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 4,
  name: 'linear',
  *steps({ group, block }) {
    yield phase('Every rank sends its block to all the others at once.');
    const sends: Send[] = [];
    const receives: Recv[] = [];
    for (let distance = 1; distance < group.size; distance++) {
      const { left, right } = neighbors(group, distance);
      sends.push(send(right, block(group.rank)));
      receives.push(recv(left, block(left)));
    }
    yield [...sends, ...receives];
  },
});
