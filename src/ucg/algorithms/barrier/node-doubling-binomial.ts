import { defineAlgorithm } from '../../algorithm.js';
import { BINOMIAL, doublingAmongLeaders, nodeAware } from '../../phases/hierarchical.js';

/**
 * Node-aware barrier: binomial trees on each node, recursive doubling among node leaders.
 * Only one rank of a node uses the network. The degree settings do not apply.
 * Cost: about (2·log2(ppn) + log2(nodes))·α
 */
export const nodeDoublingBinomialBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 2,
  name: 'node-doubling-binomial',
  *steps(context) {
    yield* nodeAware(context, BINOMIAL, doublingAmongLeaders);
  },
});
