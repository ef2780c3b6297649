import { defineAlgorithm } from '../../algorithm.js';
import { nodeAwareBcast } from '../../phases/hierarchical.js';

/**
 * Node-aware broadcast: a k-nomial tree over node leaders, then a binomial tree on each node.
 * The wide tree saves rounds on the network, where latency is highest.
 * Cost: ⌈logk(nodes)⌉·(α + (k-1)·n·β) + ⌈log2(ppn)⌉·(α + n·β)
 */
export const nodeKnomialBinomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 3,
  name: 'node-knomial-binomial',
  degrees: ['bcastInter'],
  *steps(context) {
    yield* nodeAwareBcast(context, context.tuning.bcastInter, 2);
  },
});
