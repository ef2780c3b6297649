// In this allreduce every rank uses the network. Let only one rank of each node use it.
//
//   npx ucg course check 5
//
// The context also has `hierarchy()`, which gives this rank's `node` as a group, and the group
// `nodeLeaders` if this rank is one. You may import `knomialTree(group, degree)`, which makes a
// tree, `fanIn(tree, data, scratch)`, which reduces up it, and `fanOut(tree, data)`.
import { commutativeOperation, defineAlgorithm, recursiveDoubling } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'my-node-aware',
  requires: [commutativeOperation],
  *steps({ group, data, scratch }) {
    yield* recursiveDoubling(group, data, scratch);
  },
});
