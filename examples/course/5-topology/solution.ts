import { commutativeOperation, defineAlgorithm } from 'ucg-emu';
import { fanIn, fanOut, knomialTree, recursiveDoubling } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'my-node-aware',
  requires: [commutativeOperation],
  *steps({ data, scratch, hierarchy }) {
    const { node, nodeLeaders } = hierarchy();
    const tree = knomialTree(node, 2);
    yield* fanIn(tree, data, scratch);
    if (nodeLeaders) yield* recursiveDoubling(nodeLeaders, data, scratch);
    yield* fanOut(tree, data);
  },
});
