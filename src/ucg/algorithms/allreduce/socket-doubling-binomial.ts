import { defineAlgorithm } from '../../algorithm.js';
import { BINOMIAL, doublingAmongLeaders, socketAware } from '../../phases/hierarchical.js';
import { commutativeOperation, knownSockets } from '../../requirements.js';

/**
 * Socket-aware allreduce: binomial trees on each socket and over a node's sockets, recursive
 * doubling among node leaders.
 * Only one rank of a socket talks to other sockets. The degree settings do not apply.
 * Cost: about (2·log2(ppn) + log2(nodes))·(α + n·β), plus n·γ for each message reduced
 */
export const socketDoublingBinomialAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 3,
  name: 'socket-doubling-binomial',
  requires: [commutativeOperation, knownSockets],
  *steps(context) {
    yield* socketAware(context, BINOMIAL, doublingAmongLeaders);
  },
});
