import { defineAlgorithm } from '../../algorithm.js';
import { nodeAwareBcast } from '../../phases/hierarchical.js';

/**
 * Node-aware broadcast: a binomial tree over node leaders, then one on each node.
 * The data enters each node once. A root other than 0 costs one more message.
 * Cost: (⌈log2(nodes)⌉ + ⌈log2(ppn)⌉)·(α + n·β)
 */
export const nodeBinomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 2,
  name: 'node-binomial',
  *steps(context) {
    yield* nodeAwareBcast(context, 2, 2);
  },
});
