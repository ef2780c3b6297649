import { defineAlgorithm } from '../../algorithm.js';
import { countedFrom } from '../../patterns/ring.js';
import { segmentsOf } from '../../patterns/segments.js';
import { binaryTree } from '../../patterns/tree-shapes.js';
import { segmentBytes } from '../../patterns/tuned-parameters.js';
import { downTree } from '../../phases/segmented.js';
import type { Requirement } from '../../requirements.js';
import { phase, recv, send } from '../../steps.js';

const segmentInEachHalf: Requirement = {
  needs: 'an element, and a whole segment, in each half of the data',
  holds: ({ count, elementSize = 4 }, parameters) =>
    count >= 2 && (parameters?.segmentBytes ?? 0) <= Math.floor(count / 2) * elementSize,
};

/**
 * Open MPI's split binary tree: half of the data goes down each side of a binary tree, and then the
 * two sides swap their halves.
 * Cost: about 2·(log2(p) + s - 1)·(α + n/2s·β) + α + n/2·β, for s segments in a half
 */
export const ompiSplitBinaryTreeBcast = defineAlgorithm({
  collective: 'bcast',
  id: 54,
  name: 'ompi-split-binary-tree',
  requires: [segmentInEachHalf],
  parameters: { segmentBytes },
  *steps(context) {
    const { group, data, root, elementSize, parameters } = context;
    const { position, rankAt } = countedFrom(group, root);
    const tree = binaryTree(group, root);
    const middle = Math.ceil(data.count / 2);
    const parts = [data.slice(0, middle), data.slice(middle)];
    const length = Math.max(1, Math.floor(parameters.segmentBytes / elementSize));
    const sides = parts.map((part) =>
      segmentsOf(part, parameters.segmentBytes === 0 ? middle : length),
    );

    if (position === 0) {
      yield phase('The root sends one half of the data to each of its children, in segments.');
      for (let index = 0; index < sides[0].count; index++) {
        for (const [side, { rank }] of tree.children.entries()) {
          if (index < sides[side].count) yield send(rank, sides[side].at(index));
        }
      }
      // The last rank has no partner on the other side.
      if (group.size % 2 === 0) yield send(rankAt(group.size - 1), parts[1]);
      return;
    }

    const side = 1 - (position % 2);
    yield* downTree(tree, context, sides[side]);
    yield phase('Each rank swaps its half with a rank on the other side of the tree.');
    const partner = rankAt(side === 0 ? position + 1 : position - 1);
    const missing = recv(partner, parts[1 - side]);
    yield partner === root ? missing : [send(partner, parts[side]), missing];
  },
});
