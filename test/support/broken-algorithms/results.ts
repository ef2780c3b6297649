import {
  copy,
  evenBlocks,
  fanIn,
  fanOut,
  knomialTree,
  neighbors,
  recursiveDoubling,
  otherRanks,
  recv,
  reduce,
  ringAllgather,
  ringReduceScatter,
  send,
} from 'ucg-emu';
import { broken, commutative } from './broken.js';

const powerOfTwo = { needs: 'a power of two', holds: ({ ranks }) => (ranks & (ranks - 1)) === 0 };

function* doubling({ group, data, scratch }, combine) {
  const incoming = scratch(data.count);
  for (let distance = 1; distance < group.size; distance *= 2) {
    const peer = group.rank ^ distance;
    if (peer >= group.size) continue;
    yield [send(peer, data), recv(peer, incoming)];
    yield combine
      ? combine(incoming)
      : reduce(...(peer < group.rank ? [incoming, data] : [data, incoming]), data);
  }
}

export const wrongResults = [
  broken(
    'wrong-peer',
    'allgatherv',
    'misplaced-element',
    "3 ranks, count 1: element 1 on rank 0 holds element 0 of rank 2's data, not element 0 of rank 1's data",
    function* ({ group, block }) {
      const { left, right } = neighbors(group);
      for (let step = 0; step < group.size - 1; step++) {
        yield [send(left, block(group.rank - step)), recv(right, block(group.rank - step - 1))];
      }
    },
  ),

  broken(
    'off-by-one-block',
    'allreduce',
    'missing-contribution',
    "2 ranks, count 1: element 0 on rank 0 lacks rank 1's contribution",
    function* ({ group, data, scratch }) {
      const block = evenBlocks(data, group.size);
      yield* ringReduceScatter(group, block, scratch);
      yield* ringAllgather(group, block);
    },
    commutative,
  ),

  broken(
    'swapped-operands',
    'allreduce',
    'wrong-order',
    "2 ranks, count 1: element 0 on rank 0 has rank 1's contribution before rank 0's",
    (context) => doubling(context, (incoming) => reduce(incoming, context.data)),
    { requires: [powerOfTwo] },
  ),

  broken(
    'tree-from-any-root',
    'reduce',
    'wrong-order',
    "2 ranks, count 1, root 1: element 0 on rank 1 has rank 1's contribution before rank 0's",
    ({ group, data, root, scratch }) => fanIn(knomialTree(group, 2, root), data, scratch),
  ),

  broken(
    'counted-twice',
    'allreduce',
    'repeated-contribution',
    "3 ranks, count 1: element 0 on rank 0 counts rank 0's contribution more than once",
    function* ({ group, data, scratch }) {
      const incoming = scratch(data.count);
      for (let distance = 1; distance < group.size; distance *= 2) {
        const { left, right } = neighbors(group, distance);
        yield [send(right, data), recv(left, incoming)];
        yield reduce(incoming, data);
      }
    },
    commutative,
  ),

  broken(
    'no-step-for-surplus-ranks',
    'allreduce',
    'missing-contribution',
    "3 ranks, count 1: element 0 on rank 1 lacks rank 2's contribution",
    (context) => doubling(context),
  ),

  broken(
    'own-order-on-each-rank',
    'allreduce',
    'uneven-grouping',
    '3 ranks, count 1: element 0 is grouped as (r0 ∘ r1) ∘ r2 on rank 0 but (r0 ∘ r2) ∘ r1 on rank 2',
    function* ({ group, data, scratch }) {
      const arrivals = otherRanks(group).map((peer) => recv(peer, scratch(data.count)));
      yield [...otherRanks(group).map((peer) => send(peer, data)), ...arrivals];
      for (const { region } of arrivals) yield reduce(region, data);
    },
    commutative,
  ),

  broken(
    'reduces-the-wrong-block',
    'reducescatter',
    'misplaced-element',
    '2 ranks, count 1: element 0 on rank 0 mixes element 1 of the data with element 0',
    function* ({ group, block, result, scratch }) {
      const arrivals = otherRanks(group).map((peer) => recv(peer, scratch(result.count)));
      yield [...otherRanks(group).map((peer) => send(peer, block(group.rank))), ...arrivals];
      for (const { region } of arrivals) yield reduce(region, block(group.rank));
      yield copy(block(group.rank), result);
    },
    commutative,
  ),

  broken(
    'keeps-the-wrong-block',
    'reducescatter',
    'misplaced-element',
    '2 ranks, count 1: element 0 on rank 0 holds the reduction of element 1, not the reduction of element 0',
    function* ({ group, block, result, scratch }) {
      yield* ringReduceScatter(group, block, scratch);
      yield copy(block(group.rank + 1), result);
    },
    commutative,
  ),

  broken(
    'scan-of-everything',
    'scan',
    'extra-contribution',
    "2 ranks, count 1: element 0 on rank 0 includes rank 1's contribution, which does not belong there",
    ({ group, data, scratch }) => recursiveDoubling(group, data, scratch),
  ),

  broken(
    'drops-the-remainder',
    'bcast',
    'missing-contribution',
    "2 ranks, count 1, root 0: element 0 on rank 1 lacks rank 0's contribution: nothing writes to it",
    ({ group, data, root }) =>
      fanOut(knomialTree(group, 2, root), data.slice(0, data.count - (data.count % group.size))),
  ),

  broken(
    'drops-a-long-tail',
    'bcast',
    'missing-contribution',
    'element 16384 on rank',
    ({ group, data, root }) =>
      fanOut(knomialTree(group, 2, root), data.slice(0, Math.min(data.count, 16384))),
  ),

  broken(
    'block-for-another-rank',
    'alltoallv',
    'misplaced-element',
    "2 ranks, count 1: element 1 on rank 0 holds element 0 of rank 1's block for rank 1, not element 0 of rank 1's block for rank 0",
    function* ({ group, sendBlock, recvBlock }) {
      yield otherRanks(group).flatMap((peer) => [
        send(peer, sendBlock(group.rank)),
        recv(peer, recvBlock(peer)),
      ]);
    },
  ),

  broken(
    'forgets-other-nodes',
    'allreduce',
    'missing-contribution',
    "2 ranks on nodes [0, 1], count 1: element 0 on rank 0 lacks rank 1's contribution",
    ({ data, scratch, hierarchy }) => recursiveDoubling(hierarchy().node, data, scratch),
  ),

  broken(
    'nodes-in-rank-order',
    'allreduce',
    'wrong-order',
    "3 ranks on nodes [0, 1, 0], count 1: element 0 on rank 0 has rank 2's contribution before rank 1's",
    function* ({ data, scratch, hierarchy }) {
      const { node, nodeLeaders } = hierarchy();
      yield* fanIn(knomialTree(node, 2), data, scratch);
      if (nodeLeaders) yield* recursiveDoubling(nodeLeaders, data, scratch);
      yield* fanOut(knomialTree(node, 2), data);
    },
  ),
];
