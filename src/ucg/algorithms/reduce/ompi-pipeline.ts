import { defineAlgorithm } from '../../algorithm.js';
import { chains } from '../../patterns/tree-shapes.js';
import { maxRequests, segmentBytes } from '../../patterns/tuned-parameters.js';
import { upTree } from '../../phases/segmented.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Open MPI's pipeline reduce: the segments move up one chain.
 * Cost: (p + s - 2)·(α + n/s·(β + γ))
 */
export const ompiPipelineReduce = defineAlgorithm({
  collective: 'reduce',
  id: 53,
  name: 'ompi-pipeline',
  requires: [commutativeOperation],
  parameters: { segmentBytes, maxRequests },
  *steps(context) {
    yield* upTree(chains(context.group, context.root, 1), context);
  },
});
