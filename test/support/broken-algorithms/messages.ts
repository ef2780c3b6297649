import {
  fanIn,
  knomialTree,
  neighbors,
  otherRanks,
  recv,
  recvValues,
  send,
  sendValues,
} from 'ucg-emu';
import { broken } from './broken.js';

export const wrongMessages = [
  broken(
    'no-release',
    'barrier',
    'early-exit',
    '2 ranks: rank 1 can leave the barrier before rank 0 has entered it',
    ({ group, data, scratch }) => fanIn(knomialTree(group, 2), data, scratch),
  ),

  broken(
    'all-rounds-at-once',
    'barrier',
    'early-exit',
    '4 ranks: rank 0 can leave the barrier before rank 1 has entered it',
    function* ({ group, data }) {
      const transfers = [];
      for (let distance = 1; distance < group.size; distance *= 2) {
        const { left, right } = neighbors(group, distance);
        transfers.push(recv(left, data), send(right, data));
      }
      yield transfers;
    },
  ),

  broken(
    'send-then-receive',
    'allgatherv',
    'deadlock',
    '2 ranks, count 1: deadlock: rank 0 waits to send to rank 1, rank 1 waits to send to rank 0',
    function* ({ group, block }) {
      for (const peer of otherRanks(group)) {
        yield send(peer, block(group.rank));
        yield recv(peer, block(peer));
      }
    },
  ),

  broken(
    'receive-then-send',
    'barrier',
    'deadlock',
    '2 ranks: deadlock: rank 0 waits to receive from rank 1, rank 1 waits to receive from rank 0',
    function* ({ group, data }) {
      yield otherRanks(group).map((peer) => recv(peer, data));
      yield otherRanks(group).map((peer) => send(peer, data));
    },
  ),

  broken(
    'chain-that-wraps',
    'bcast',
    'unreceived-message',
    '2 ranks, count 1, root 0: rank 1 sends 1 element to rank 0, which finishes without receiving that',
    function* ({ group, data, root }) {
      const { left, right } = neighbors(group);
      if (group.rank !== root) yield recv(left, data);
      if (group.size > 1) yield send(right, data);
    },
  ),

  broken(
    'skips-empty-blocks-on-one-side',
    'gatherv',
    'unsent-message',
    '2 ranks, count 0, root 0: rank 0 waits for 0 elements from rank 1, which finishes without sending that',
    function* ({ group, data, root, block }) {
      if (group.rank === root) yield otherRanks(group).map((peer) => recv(peer, block(peer)));
      else if (data.count > 0) yield send(root, data);
    },
  ),

  broken(
    'assumes-equal-blocks',
    'scatterv',
    'mismatched-message',
    '2 ranks, counts [1, 2], root 0: rank 0 sends 1 element to rank 1, which expects 2 elements',
    function* ({ group, data, root, block }) {
      if (group.rank !== root) yield recv(root, data);
      else yield otherRanks(group).map((peer) => send(peer, block(peer).slice(0, data.count)));
    },
  ),

  broken(
    'wrong-control-value',
    'scatterv',
    'mismatched-message',
    '2 ranks, count 1, root 0: rank 0 sends 1 element to rank 1, which expects 0 elements',
    function* ({ group, data, root, block }) {
      const size = new Int32Array(1);
      // The size is read before the step that fills it.
      if (group.rank !== root) yield [recvValues(root, size), recv(root, data.slice(0, size[0]))];
      for (const peer of group.rank === root ? otherRanks(group) : []) {
        yield [sendValues(peer, Int32Array.of(block(peer).count)), send(peer, block(peer))];
      }
    },
  ),

  broken(
    'values-taken-for-data',
    'bcast',
    'mismatched-message',
    '2 ranks, count 1, root 0: rank 0 sends 1 control value to rank 1, which expects 1 element',
    function* ({ group, data, root }) {
      if (group.rank !== root) yield recv(root, data);
      else yield otherRanks(group).map((peer) => sendValues(peer, Int32Array.of(data.count)));
    },
  ),
];
