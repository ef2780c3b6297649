import { defineAlgorithm } from '../../algorithm.js';
import { chains } from '../../patterns/tree-shapes.js';
import { fanout, segmentBytes } from '../../patterns/tuned-parameters.js';
import { downTree } from '../../phases/segmented.js';

/**
 * Open MPI's chain broadcast: the segments move down k chains that hang from the root.
 * Cost: about ((p-1)/k + k·s - 1)·(α + n/s·β)
 */
export const ompiChainBcast = defineAlgorithm({
  collective: 'bcast',
  id: 52,
  name: 'ompi-chain',
  parameters: { segmentBytes, fanout },
  *steps(context) {
    yield* downTree(chains(context.group, context.root, context.parameters.fanout), context);
  },
});
