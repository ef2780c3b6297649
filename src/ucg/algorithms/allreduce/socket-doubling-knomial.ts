import { defineAlgorithm } from '../../algorithm.js';
import { doublingAmongLeaders, socketAware } from '../../phases/hierarchical.js';
import { commutativeOperation, knownSockets } from '../../requirements.js';

/**
 * Socket-aware allreduce: k-nomial trees on each socket and over a node's sockets, recursive
 * doubling among node leaders.
 * It suits full nodes, where traffic between sockets is dearer than inside one.
 * Cost: about (2·logk(ppn) + log2(nodes))·(α + n·β), plus n·γ for each message reduced
 */
export const socketDoublingKnomialAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 6,
  name: 'socket-doubling-knomial',
  requires: [commutativeOperation, knownSockets],
  degrees: ['allreduceFanInIntra', 'allreduceFanOutIntra'],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.allreduceFanInIntra, fanOut: tuning.allreduceFanOutIntra };
    yield* socketAware(context, inside, doublingAmongLeaders);
  },
});
