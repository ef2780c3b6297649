import { defineAlgorithm } from '../../algorithm.js';
import { chains } from '../../patterns/tree-shapes.js';
import { segmentBytes } from '../../patterns/tuned-parameters.js';
import { downTree } from '../../phases/segmented.js';

/**
 * Open MPI's pipeline broadcast: the segments move down one chain.
 * With many segments, all links work at once: it wins on very long messages.
 * Cost: (p + s - 2)·(α + n/s·β)
 */
export const ompiPipelineBcast = defineAlgorithm({
  collective: 'bcast',
  id: 53,
  name: 'ompi-pipeline',
  parameters: { segmentBytes },
  *steps(context) {
    yield* downTree(chains(context.group, context.root, 1), context);
  },
});
