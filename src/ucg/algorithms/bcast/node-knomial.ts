import { defineAlgorithm } from '../../algorithm.js';
import { nodeAwareBcast } from '../../phases/hierarchical.js';

/**
 * Node-aware broadcast: a k-nomial tree over node leaders, then one on each node.
 * Each of the two trees has a degree of its own.
 * Cost: (⌈logk(nodes)⌉ + ⌈logk(ppn)⌉)·(α + (k-1)·n·β)
 */
export const nodeKnomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 4,
  name: 'node-knomial',
  degrees: ['bcastInter', 'bcastIntra'],
  *steps(context) {
    yield* nodeAwareBcast(context, context.tuning.bcastInter, context.tuning.bcastIntra);
  },
});
