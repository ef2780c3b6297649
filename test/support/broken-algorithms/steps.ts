import {
  fanOut,
  knomialTree,
  neighbors,
  recursiveDoubling,
  otherRanks,
  recv,
  reduce,
  send,
} from 'ucg-emu';
import { broken, commutative } from './broken.js';

export const wrongSteps = [
  broken(
    'ignores-the-root',
    'bcast',
    'unset-read',
    '2 ranks, count 1, root 1: rank 0 reads output[0:1], but element 0 there was never set',
    ({ group, data }) => fanOut(knomialTree(group, 2), data),
  ),

  broken(
    'takes-scratch-for-zero',
    'allreduce',
    'unset-read',
    '1 rank, count 1: rank 0 reads scratch1[0:1], but element 0 there was never set',
    function* ({ data, scratch }) {
      yield reduce(scratch(data.count), data);
    },
  ),

  broken(
    'swaps-in-one-buffer',
    'allreduce',
    'buffer-in-flight',
    '2 ranks, count 1: rank 0 posts send(1, output[0:1]) and recv(1, output[0:1]) together',
    function* ({ group, data }) {
      for (const peer of otherRanks(group)) yield [send(peer, data), recv(peer, data)];
    },
  ),

  broken(
    'one-room-for-all-children',
    'reduce',
    'buffer-in-flight',
    '3 ranks, count 1, root 0: rank 0 posts recv(1, scratch1[0:1]) and recv(2, scratch1[0:1]) together',
    function* ({ group, data, root, scratch }) {
      if (group.rank !== root) return yield send(root, data);
      const room = scratch(data.count);
      yield otherRanks(group).map((peer) => recv(peer, room));
      if (group.size > 1) yield reduce(room, data);
    },
    commutative,
  ),

  broken(
    'past-the-end',
    'bcast',
    'out-of-bounds',
    '2 ranks, count 1, root 0: rank 0 gives send output[0:2], which is no part of a buffer of 1 element',
    ({ group, data, root }) => fanOut(knomialTree(group, 2, root), data.slice(0, data.count + 1)),
  ),

  broken(
    'assumes-packed-blocks',
    'gatherv',
    'out-of-bounds',
    '2 ranks, count 1, root 0: rank 0 gives recv output[1:2], a slice that reaches outside output[0:1], which it was cut from',
    function* ({ group, data, root, block }) {
      if (group.rank !== root) return yield send(root, data);
      for (const peer of otherRanks(group)) {
        const start = peer === 0 ? 0 : block(0).count;
        yield recv(peer, block(0).slice(start, start + block(peer).count));
      }
    },
  ),

  broken(
    'works-in-the-send-buffer',
    'gatherv',
    'forbidden-write',
    "2 ranks, count 1, root 0: rank 1 writes to input[0:1], but that is the caller's send buffer",
    function* ({ group, data, root }) {
      if (group.rank !== root) yield recv(root, data);
    },
  ),

  broken(
    'peer-past-the-last',
    'scan',
    'bad-peer',
    '1 rank, count 1: rank 0 gives send 1 as its peer, but the ranks are 0 to 0',
    function* ({ group, data }) {
      yield send(group.rank + 1, data);
    },
  ),

  broken(
    'yield-without-star',
    'bcast',
    'malformed-step',
    '1 rank, count 1, root 0: rank 0 yields a generator; write yield* to run it',
    function* ({ group, data, root }) {
      yield fanOut(knomialTree(group, 2, root), data);
    },
  ),

  broken(
    'no-yield-at-all',
    'allreduce',
    'missing-contribution',
    'No rank sends anything. Is a yield or yield* missing?',
    function* ({ group, data, scratch }) {
      yield [];
      recursiveDoubling(group, data, scratch);
    },
  ),

  broken(
    'blocks-off-the-root',
    'scatterv',
    'exception',
    '2 ranks, count 1, root 0: rank 1 throws: only the root knows where the blocks are',
    function* ({ group, root, block }) {
      if (group.rank !== root) yield recv(root, block(group.rank));
    },
  ),

  broken(
    'distance-from-zero',
    'barrier',
    'endless',
    '1 rank: rank 0 has not finished after 1000000 steps',
    function* ({ group, data }) {
      for (let distance = 0; distance < group.size; distance *= 2) {
        const { left, right } = neighbors(group, distance);
        yield [send(right, data), recv(left, data)];
      }
    },
  ),
];
