import { defineAlgorithm } from '../../algorithm.js';
import { inOrderTree } from '../../patterns/tree-shapes.js';
import { maxRequests, segmentBytes } from '../../patterns/tuned-parameters.js';
import { upTree } from '../../phases/segmented.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Open MPI's in-order binary tree: each subtree is a range of ranks, so any operation will do. The
 * last rank ends with the result and sends it to the root.
 * Cost: about 2·(log2(p) + s - 1)·(α + n/s·(β + γ)) + α + n·β
 */
export const ompiInOrderBinaryReduce = defineAlgorithm({
  collective: 'reduce',
  id: 56,
  name: 'ompi-in-order-binary',
  parameters: { segmentBytes, maxRequests },
  *steps(context) {
    const { group, data, root } = context;
    const last = group.size - 1;
    yield* upTree(inOrderTree(group), context);
    if (root === last) return;
    yield phase('The last rank sends the result to the root.');
    if (group.rank === last) yield send(root, data);
    if (group.rank === root) yield recv(last, data);
  },
});
