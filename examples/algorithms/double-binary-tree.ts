import { commutativeOperation, defineAlgorithm, evenBlocks, recv, reduce } from 'ucg-emu';
import { send, sideBySide, type Contexts, type Region, type Steps } from 'ucg-emu';

/** A binary tree whose leaves are the odd places. Place 0 stands above its top. */
function parentOf(place: number, size: number): number {
  const bit = place & -place;
  return place & (2 * bit) || place + bit >= size ? place - bit : place + bit;
}

/** Reduces `half` up the tree and broadcasts it down again, each as a pipeline of segments. */
function* upAndDown(context: Contexts['allreduce'], half: Region, shift: number): Steps {
  const { group, scratch, elementSize, parameters } = context;
  const places = Array.from({ length: group.size }, (_, place) => place);
  const rankAt = (place: number) => (place + shift) % group.size;
  const own = places.findIndex((place) => rankAt(place) === group.rank);
  const above = own === 0 ? [] : [rankAt(parentOf(own, group.size))];
  const below = places.filter((each) => each > 0 && parentOf(each, group.size) === own).map(rankAt);

  const count = Math.ceil(half.count / Math.ceil(parameters.segmentBytes / elementSize));
  const segment = evenBlocks(half, count);
  const sendTo = (ranks: number[], index: number) =>
    index < 0 ? [] : ranks.map((rank) => send(rank, segment(index)));
  for (let index = 0; index < count; index++) {
    const incoming = below.map((rank) => recv(rank, scratch(segment(index).count)));
    yield [...incoming, ...sendTo(above, index - 1)];
    for (const { region } of incoming) yield reduce(region, segment(index));
  }
  yield sendTo(above, count - 1);
  for (let index = 0; index < count; index++) {
    yield [...above.map((rank) => recv(rank, segment(index))), ...sendTo(below, index - 1)];
  }
  yield sendTo(below, count - 1);
}

/**
 * Pipelined double binary tree (Sanders, Speck and Träff, 2009; NCCL's tree allreduce). Half of a
 * binary tree's ranks are leaves, which send nothing on. A second tree, shifted by one rank, makes
 * them its inner ranks, and each tree carries half of the data in k segments.
 * Cost: about 4·(k + log2(p))·(α + n/(2k)·β), which nears 2n·β at a logarithmic depth.
 */
export const doubleBinaryTree = defineAlgorithm({
  collective: 'allreduce',
  id: 102,
  name: 'double-binary-tree',
  requires: [commutativeOperation],
  parameters: { segmentBytes: { default: 65536, values: [8192, 65536, 524288] } },
  *steps(context) {
    const half = evenBlocks(context.data, 2);
    yield sideBySide(upAndDown(context, half(0), 0), upAndDown(context, half(1), 1));
  },
});
