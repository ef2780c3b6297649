import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree, type Subtree } from '../../patterns/knomial-tree.js';
import { wrap } from '../../patterns/ring.js';
import { phase, recv, recvValues, send, sendValues } from '../../steps.js';

/**
 * K-nomial-tree scatter: each rank is sent the blocks of its whole subtree, and passes them on.
 * Only the root knows the sizes, so they travel down the tree ahead of the blocks.
 * Cost: about logk(p)·3α + (p-1)·n·β at the root
 */
export const knomialScatterv = defineAlgorithm({
  collective: 'scatterv',
  id: 2,
  name: 'knomial',
  degrees: ['scattervTree'],
  *steps({ group, root, data, block, scratch, elementSize, tuning }) {
    const tree = knomialTree(group, tuning.scattervTree, root);
    const { parent, children } = tree;
    const ranksIn = ({ first, end }: Subtree): number[] =>
      Array.from({ length: end - first }, (_, index) => wrap(root + first + index, group.size));

    yield phase('The counts and the element size go down the tree, so that ranks can make room.');
    const counts = new Int32Array(group.size);
    const size = Int32Array.of(elementSize);
    if (parent === undefined) counts.forEach((_, rank) => (counts[rank] = block(rank).count));
    else yield [recvValues(parent, counts), recvValues(parent, size)];
    yield children.flatMap(({ rank }) => [sendValues(rank, counts), sendValues(rank, size)]);

    yield phase("Each rank is sent its subtree's blocks, keeps its own and passes on the rest.");
    let held = block;
    if (parent !== undefined) {
      const rooms = ranksIn(tree).map((rank) =>
        rank === group.rank ? data : scratch(counts[rank]),
      );
      yield rooms.map((room) => recv(parent, room));
      held = (rank) => rooms[wrap(rank - group.rank, group.size)];
    }
    for (const child of children) yield ranksIn(child).map((rank) => send(child.rank, held(rank)));
  },
});
