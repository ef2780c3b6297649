import { defineAlgorithm } from '../../algorithm.js';
import { chains } from '../../patterns/tree-shapes.js';
import { fanout, maxRequests, segmentBytes } from '../../patterns/tuned-parameters.js';
import { upTree } from '../../phases/segmented.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Open MPI's chain reduce: the segments move up k chains that hang from the root.
 * Cost: about ((p-1)/k + k·s - 1)·(α + n/s·(β + γ))
 */
export const ompiChainReduce = defineAlgorithm({
  collective: 'reduce',
  id: 52,
  name: 'ompi-chain',
  requires: [commutativeOperation],
  parameters: { segmentBytes, fanout, maxRequests },
  *steps(context) {
    yield* upTree(chains(context.group, context.root, context.parameters.fanout), context);
  },
});
