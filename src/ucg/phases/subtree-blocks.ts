// Equal blocks along a binomial tree: one message holds the blocks of a whole subtree.
import type { RootedBlocksContext } from '../collectives.js';
import { blockRow } from '../patterns/block-row.js';
import { knomialTree, type Subtree, type Tree } from '../patterns/knomial-tree.js';
import type { Region } from '../region.js';
import { copy, phase, recv, send, type Steps } from '../steps.js';

/** Room for the blocks of a tree other than the root's. A leaf has only its own. */
function roomFor(
  tree: Tree,
  { data, scratch }: RootedBlocksContext,
): (part: Omit<Subtree, 'rank'>) => Region {
  const room = tree.children.length === 0 ? data : scratch((tree.end - tree.first) * data.count);
  return ({ first, end }) =>
    room.slice((first - tree.first) * data.count, (end - tree.first) * data.count);
}

export function* binomialGather(context: RootedBlocksContext): Steps {
  const { group, root, data } = context;
  const tree = knomialTree(group, 2, root);
  const smallestFirst = tree.children.toReversed();
  yield phase("Each rank collects its subtree's blocks and sends them to its parent together.");
  if (tree.parent === undefined) {
    const row = blockRow(context, root);
    for (const { rank, first, end } of smallestFirst) yield recv(rank, row.span(first, end));
    yield* row.unpack(1, group.size);
    return;
  }
  const blocksOf = roomFor(tree, context);
  if (smallestFirst.length > 0) yield copy(data, blocksOf(tree).slice(0, data.count));
  for (const child of smallestFirst) yield recv(child.rank, blocksOf(child));
  yield send(tree.parent, blocksOf(tree));
}

export function* binomialScatter(context: RootedBlocksContext): Steps {
  const { group, root, data } = context;
  const tree = knomialTree(group, 2, root);
  yield phase(
    "Each rank is sent its subtree's blocks together, keeps its own and passes on the rest.",
  );
  if (tree.parent === undefined) {
    const row = blockRow(context, root);
    yield* row.pack(1, group.size);
    for (const { rank, first, end } of tree.children) yield send(rank, row.span(first, end));
    return;
  }
  const blocksOf = roomFor(tree, context);
  yield recv(tree.parent, blocksOf(tree));
  for (const child of tree.children) yield send(child.rank, blocksOf(child));
  if (tree.children.length > 0) yield copy(blocksOf(tree).slice(0, data.count), data);
}
