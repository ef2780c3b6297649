import { defineAlgorithm } from '../../algorithm.js';
import { doublingAmongLeaders, nodeAware } from '../../phases/hierarchical.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Node-aware allreduce: k-nomial trees on each node, recursive doubling among node leaders.
 * A wider tree has fewer levels, but gives each parent more messages to handle.
 * Cost: about (2·logk(ppn) + log2(nodes))·(α + n·β), plus n·γ for each message reduced
 */
export const nodeDoublingKnomialAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 5,
  name: 'node-doubling-knomial',
  requires: [commutativeOperation],
  degrees: ['allreduceFanInIntra', 'allreduceFanOutIntra'],
  *steps(context) {
    const { tuning } = context;
    const inside = { fanIn: tuning.allreduceFanInIntra, fanOut: tuning.allreduceFanOutIntra };
    yield* nodeAware(context, inside, doublingAmongLeaders);
  },
});
