import { defineAlgorithm } from '../../algorithm.js';
import { nodeAware, treeAmongLeaders } from '../../phases/hierarchical.js';

/**
 * Node-aware barrier made of k-nomial trees alone: on each node, and among node leaders.
 * It sends the fewest network messages there can be, two for each node but the first.
 * Cost: about (2·logk(ppn) + 2·logk(nodes))·α
 */
export const nodeKnomialBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 6,
  name: 'node-knomial',
  degrees: ['barrierFanInIntra', 'barrierFanOutIntra', 'barrierFanInInter', 'barrierFanOutInter'],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.barrierFanInIntra, fanOut: tuning.barrierFanOutIntra };
    const between = { fanIn: tuning.barrierFanInInter, fanOut: tuning.barrierFanOutInter };
    yield* nodeAware(context, inside, treeAmongLeaders(between));
  },
});
