import { defineAlgorithm } from '../../algorithm.js';
import { BINOMIAL, doublingAmongLeaders, nodeAware } from '../../phases/hierarchical.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Node-aware allreduce: binomial trees on each node, recursive doubling among node leaders.
 * Only one rank of a node uses the network. The degree settings do not apply.
 * Cost: about (2·log2(ppn) + log2(nodes))·(α + n·β), plus n·γ for each message reduced
 */
export const nodeDoublingBinomialAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 2,
  name: 'node-doubling-binomial',
  requires: [commutativeOperation],
  *steps(context) {
    yield* nodeAware(context, BINOMIAL, doublingAmongLeaders);
  },
});
