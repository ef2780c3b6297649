import {
  copy,
  evenBlocks,
  fanIn,
  fanOut,
  knomialTree,
  neighbors,
  otherRanks,
  recursiveDoubling,
  recv,
  recvValues,
  reduce,
  send,
  sendValues,
  sideBySide,
  start,
  wait,
} from 'ucg-emu';
import { broken, commutative } from './broken.js';

function* only(...steps) {
  yield* steps;
}

export const wrongOverlaps = [
  broken(
    'forwards-before-it-arrives',
    'bcast',
    'buffer-in-flight',
    '3 ranks, count 1, root 0: rank 1 yields send(2, output[0:1]), but recv(0, output[0:1]) is still in flight',
    function* ({ group, data, root }) {
      const { left, right } = neighbors(group);
      if (group.rank !== root) yield start(recv(left, data));
      if (right !== root) yield send(right, data);
    },
  ),

  broken(
    'reduces-into-a-started-send',
    'allreduce',
    'buffer-in-flight',
    'but send(1, output[0:1]) is still in flight there; wait for it first',
    function* ({ group, data, scratch }) {
      const incoming = scratch(data.count);
      for (const peer of otherRanks(group)) {
        yield start(send(peer, data));
        yield recv(peer, incoming);
        yield reduce(incoming, data);
      }
    },
    commutative,
  ),

  broken(
    'schedule-touches-a-started-receive',
    'bcast',
    'buffer-in-flight',
    'rank 1 yields copy(output[0:1], scratch1[0:1]), but recv(0, output[0:1]) is still in flight',
    function* ({ group, data, root, scratch }) {
      if (group.rank === root) return yield otherRanks(group).map((peer) => send(peer, data));
      yield start(recv(root, data));
      yield sideBySide(only(copy(data, scratch(data.count))));
    },
  ),

  broken(
    'waits-for-a-twin',
    'bcast',
    'malformed-step',
    'rank 0 waits for send(1, output[0:1]), which it has not started',
    function* ({ group, data, root }) {
      if (group.rank !== root) return yield recv(root, data);
      yield start(...otherRanks(group).map((peer) => send(peer, data)));
      yield wait(...otherRanks(group).map((peer) => send(peer, data)));
    },
  ),

  broken(
    'waits-for-its-send-first',
    'allgatherv',
    'deadlock',
    '2 ranks, count 1: deadlock: rank 0 waits to send to rank 1, rank 1 waits to send to rank 0',
    function* ({ group, block }) {
      const sends = otherRanks(group).map((peer) => send(peer, block(group.rank)));
      yield start(...sends);
      yield wait(...sends);
      yield otherRanks(group).map((peer) => recv(peer, block(peer)));
    },
  ),

  broken(
    'one-room-for-two-schedules',
    'allreduce',
    'strand-conflict',
    'in schedule 2 of a sideBySide, and schedule 1 writes to that memory',
    function* ({ group, data, scratch }) {
      const [half, room] = [evenBlocks(data, 2), scratch(data.count)];
      const shared = (count) => room.slice(0, count);
      yield sideBySide(...[0, 1].map((index) => recursiveDoubling(group, half(index), shared)));
    },
  ),

  // The first schedule has always ended by the time that this run's second one reads.
  broken(
    'reads-what-a-finished-schedule-wrote',
    'bcast',
    'strand-conflict',
    '2 ranks, count 1, root 0: rank 0 yields send(1, scratch1[0:1]) in schedule 2',
    function* ({ group, data, root, scratch }) {
      if (group.rank !== root) return yield sideBySide(only(), only(recv(root, data)));
      const staged = scratch(data.count);
      const sends = otherRanks(group).map((peer) => send(peer, staged));
      yield sideBySide(only(copy(data, staged)), only(sends));
    },
  ),

  broken(
    'schedules-in-another-order',
    'bcast',
    'unreceived-message',
    'rank 0 sends 1 element to rank 1 in strand 1, which finishes without receiving that',
    function* ({ group, data, root }) {
      const schedules = [fanOut(knomialTree(group, 2, root), data), only()];
      if (group.rank === root) yield sideBySide(...schedules);
      else yield* schedules[1];
    },
  ),

  broken(
    'releases-beside-the-gathering',
    'barrier',
    'early-exit',
    '3 ranks: rank 1 can leave the barrier before rank 2 has entered it',
    function* ({ group, data, scratch }) {
      const tree = knomialTree(group, 2);
      // However late the release comes in this run, nothing holds it back.
      const late = only(...Array(20).fill([]), ...fanOut(tree, data));
      yield sideBySide(fanIn(tree, data, scratch), late);
    },
  ),

  broken(
    'releases-before-it-has-waited',
    'barrier',
    'early-exit',
    '3 ranks: rank 1 can leave the barrier before rank 2 has entered it',
    function* ({ group, data }) {
      if (group.rank > 0) return yield* [send(0, data), recv(0, data)];
      yield start(...otherRanks(group).map((peer) => recv(peer, data)));
      yield otherRanks(group).map((peer) => send(peer, data));
    },
  ),

  broken(
    'reuses-values-in-flight',
    'scatterv',
    'buffer-in-flight',
    "the values of rank 0's sendValues(1, 1 value) are changed while it is in flight",
    function* ({ group, data, root, block }) {
      const size = new Int32Array(1);
      if (group.rank !== root) return yield* [recvValues(root, size), recv(root, data)];
      for (const peer of otherRanks(group)) {
        size[0] = block(peer).count;
        yield start(sendValues(peer, size), send(peer, block(peer)));
      }
    },
  ),

  broken(
    'reads-values-before-the-wait',
    'scatterv',
    'out-of-bounds',
    '2 ranks, count 1, root 0: rank 1 gives recv',
    function* ({ group, data, root, block }) {
      const size = new Int32Array(1);
      for (const peer of group.rank === root ? otherRanks(group) : []) {
        yield [sendValues(peer, Int32Array.of(block(peer).count)), send(peer, block(peer))];
      }
      if (group.rank === root) return;
      yield start(recvValues(root, size));
      yield [];
      yield recv(root, data.slice(0, size[0]));
    },
  ),

  // The schedules draw from one queue, and in this run all ranks happen to draw alike.
  broken(
    'schedules-share-a-counter',
    'bcast',
    'hidden-state',
    'share no variable between ranks, calls or schedules',
    function* ({ group, data, root }) {
      const half = evenBlocks(data, 2);
      let next = 0;
      function* worker() {
        yield* fanOut(knomialTree(group, 2, root), half(next++));
      }
      yield sideBySide(worker(), worker());
    },
  ),
];
