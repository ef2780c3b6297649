import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { radix, segmentBytes } from '../../patterns/tuned-parameters.js';
import { downTree } from '../../phases/segmented.js';

/**
 * Open MPI's k-nomial-tree broadcast: UCG's tree, with the data in segments.
 * Cost: s·⌈logk(p)⌉·(α + (k-1)·n/s·β)
 */
export const ompiKnomialBcast = defineAlgorithm({
  collective: 'bcast',
  id: 57,
  name: 'ompi-knomial',
  parameters: { segmentBytes, radix },
  *steps(context) {
    yield* downTree(knomialTree(context.group, context.parameters.radix, context.root), context);
  },
});
