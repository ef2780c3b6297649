import { defineAlgorithm } from '../../algorithm.js';
import { BINOMIAL, doublingAmongLeaders, socketAware } from '../../phases/hierarchical.js';
import { knownSockets } from '../../requirements.js';

/**
 * Socket-aware barrier: binomial trees on each socket and over a node's sockets, recursive
 * doubling among node leaders.
 * Only one rank of a socket talks to other sockets. The degree settings do not apply.
 * Cost: about (2·log2(ppn) + log2(nodes))·α
 */
export const socketDoublingBinomialBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 3,
  name: 'socket-doubling-binomial',
  requires: [knownSockets],
  *steps(context) {
    yield* socketAware(context, BINOMIAL, doublingAmongLeaders);
  },
});
