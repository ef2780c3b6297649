import { defineAlgorithm } from '../../algorithm.js';
import { socketAware, treeAmongLeaders } from '../../phases/hierarchical.js';
import { commutativeOperation, knownSockets } from '../../requirements.js';

/**
 * Socket-aware allreduce made of k-nomial trees alone: on each socket, over a node's sockets, and
 * among node leaders.
 * Every socket and every node is left once and entered once.
 * Cost: about (2·logk(ppn) + 2·logk(nodes))·(α + n·β), plus n·γ for each message reduced
 */
export const socketKnomialAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 8,
  name: 'socket-knomial',
  requires: [commutativeOperation, knownSockets],
  degrees: [
    'allreduceFanInIntra',
    'allreduceFanOutIntra',
    'allreduceFanInInter',
    'allreduceFanOutInter',
  ],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.allreduceFanInIntra, fanOut: tuning.allreduceFanOutIntra };
    const between = { fanIn: tuning.allreduceFanInInter, fanOut: tuning.allreduceFanOutInter };
    yield* socketAware(context, inside, treeAmongLeaders(between));
  },
});
