import { defineAlgorithm } from '../../algorithm.js';
import { binaryTree } from '../../patterns/tree-shapes.js';
import { segmentBytes } from '../../patterns/tuned-parameters.js';
import { downTree } from '../../phases/segmented.js';

/**
 * Open MPI's binary-tree broadcast: the segments move down a tree in which each rank has two
 * children.
 * Cost: about 2·(log2(p) + s - 1)·(α + n/s·β)
 */
export const ompiBinaryTreeBcast = defineAlgorithm({
  collective: 'bcast',
  id: 55,
  name: 'ompi-binary-tree',
  parameters: { segmentBytes },
  *steps(context) {
    yield* downTree(binaryTree(context.group, context.root), context);
  },
});
