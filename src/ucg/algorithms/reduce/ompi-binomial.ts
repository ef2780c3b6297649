import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { maxRequests, segmentBytes } from '../../patterns/tuned-parameters.js';
import { upTree } from '../../phases/segmented.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Open MPI's binomial-tree reduce: the segments move up UCG's binomial tree.
 * Cost: s·⌈log2(p)⌉·(α + n/s·(β + γ))
 */
export const ompiBinomialReduce = defineAlgorithm({
  collective: 'reduce',
  id: 55,
  name: 'ompi-binomial',
  requires: [commutativeOperation],
  parameters: { segmentBytes, maxRequests },
  *steps(context) {
    const { parent, children } = knomialTree(context.group, 2, context.root);
    // The smallest subtree is ready first.
    yield* upTree({ parent, children: children.toReversed() }, context);
  },
});
