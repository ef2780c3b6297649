import { defineAlgorithm } from '../../algorithm.js';
import { binaryTree } from '../../patterns/tree-shapes.js';
import { maxRequests, segmentBytes } from '../../patterns/tuned-parameters.js';
import { upTree } from '../../phases/segmented.js';
import { commutativeOperation } from '../../requirements.js';

/**
 * Open MPI's binary-tree reduce: the segments move up a tree in which each rank has two children.
 * Cost: about 2·(log2(p) + s - 1)·(α + n/s·(β + γ))
 */
export const ompiBinaryReduce = defineAlgorithm({
  collective: 'reduce',
  id: 54,
  name: 'ompi-binary',
  requires: [commutativeOperation],
  parameters: { segmentBytes, maxRequests },
  *steps(context) {
    yield* upTree(binaryTree(context.group, context.root), context);
  },
});
