import { defineAlgorithm } from '../../algorithm.js';
import { doublingAmongLeaders, socketAware } from '../../phases/hierarchical.js';
import { knownSockets } from '../../requirements.js';

/**
 * Socket-aware barrier: k-nomial trees on each socket and over a node's sockets, recursive
 * doubling among node leaders.
 * It suits full nodes, where traffic between sockets is dearer than inside one.
 * Cost: about (2·logk(ppn) + log2(nodes))·α
 */
export const socketDoublingKnomialBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 5,
  name: 'socket-doubling-knomial',
  requires: [knownSockets],
  degrees: ['barrierFanInIntra', 'barrierFanOutIntra'],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.barrierFanInIntra, fanOut: tuning.barrierFanOutIntra };
    yield* socketAware(context, inside, doublingAmongLeaders);
  },
});
