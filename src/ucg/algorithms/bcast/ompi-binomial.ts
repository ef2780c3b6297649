import { defineAlgorithm } from '../../algorithm.js';
import { highBinomialTree } from '../../patterns/tree-shapes.js';
import { segmentBytes } from '../../patterns/tuned-parameters.js';
import { downTree } from '../../phases/segmented.js';

/**
 * Open MPI's binomial-tree broadcast. Unlike UCG's, it goes to the nearest rank first, so its last
 * hops are the long ones.
 * Cost: s·⌈log2(p)⌉·(α + n/s·β)
 */
export const ompiBinomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 56,
  name: 'ompi-binomial',
  parameters: { segmentBytes },
  *steps(context) {
    yield* downTree(highBinomialTree(context.group, context.root), context);
  },
});
