import { defineAlgorithm } from '../../algorithm.js';
import { doublingAmongLeaders, nodeAware } from '../../phases/hierarchical.js';

/**
 * Node-aware barrier: k-nomial trees on each node, recursive doubling among node leaders.
 * A wider tree has fewer levels, but gives each parent more messages to handle.
 * Cost: about (2·logk(ppn) + log2(nodes))·α
 */
export const nodeDoublingKnomialBarrier = defineAlgorithm({
  collective: 'barrier',
  id: 4,
  name: 'node-doubling-knomial',
  degrees: ['barrierFanInIntra', 'barrierFanOutIntra'],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.barrierFanInIntra, fanOut: tuning.barrierFanOutIntra };
    yield* nodeAware(context, inside, doublingAmongLeaders);
  },
});
