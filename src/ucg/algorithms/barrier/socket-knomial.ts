import { defineAlgorithm } from '../../algorithm.js';
import { socketAware, treeAmongLeaders } from '../../phases/hierarchical.js';
import { knownSockets } from '../../requirements.js';

/**
 * Socket-aware barrier made of k-nomial trees alone: on each socket, over a node's sockets, and
 * among node leaders.
 * Every socket and every node is left once and entered once.
 * Cost: about (2·logk(ppn) + 2·logk(nodes))·α
 */
export const socketKnomialBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 7,
  name: 'socket-knomial',
  requires: [knownSockets],
  degrees: ['barrierFanInIntra', 'barrierFanOutIntra', 'barrierFanInInter', 'barrierFanOutInter'],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.barrierFanInIntra, fanOut: tuning.barrierFanOutIntra };
    const between = { fanIn: tuning.barrierFanInInter, fanOut: tuning.barrierFanOutInter };
    yield* socketAware(context, inside, treeAmongLeaders(between));
  },
});
