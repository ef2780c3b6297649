import { defineAlgorithm } from '../../algorithm.js';
import { nodeAware, treeAmongLeaders } from '../../phases/hierarchical.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Node-aware allreduce made of k-nomial trees alone: on each node, and among node leaders.
 * It sends the fewest network messages there can be, two for each node but the first.
 * Cost: about (2·logk(ppn) + 2·logk(nodes))·(α + n·β), plus n·γ for each message reduced
 */
export const nodeKnomialAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 7,
  name: 'node-knomial',
  requires: [commutativeOperation],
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
    yield* nodeAware(context, inside, treeAmongLeaders(between));
  },
});
