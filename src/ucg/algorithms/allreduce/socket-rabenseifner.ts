import { defineAlgorithm } from '../../algorithm.js';
import { halvingAndDoubling } from '../../phases/halving-doubling.js';
import { recursiveDoubling } from '../../phases/recursive-doubling.js';
import {
  commutativeOperation,
  countAtLeastGroupSize,
  evenlyFilledNodes,
  evenlyFilledSockets,
  knownSockets,
  severalRanksPerSocket,
} from '../../requirements.js';

/**
 * Socket-aware Rabenseifner: halving on each socket, recursive doubling of each slice across the
 * node's sockets and then across the nodes, doubling on each socket.
 * The long messages stay inside a socket, which holds s ranks.
 * Cost: 2·log2(s)·α + n(s-1)/s·(2β + γ) + log2(p/s)·(α + n/s·(β + γ))
 */
export const socketRabenseifnerAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 14,
  name: 'socket-rabenseifner',
  requires: [
    commutativeOperation,
    knownSockets,
    countAtLeastGroupSize,
    evenlyFilledNodes,
    evenlyFilledSockets,
    severalRanksPerSocket,
  ],
  *steps({ data, scratch, hierarchy }) {
    const { socket, acrossSockets, acrossNodesBySocket } = hierarchy();
    yield* halvingAndDoubling(socket, data, scratch, function* (slice) {
      yield* recursiveDoubling(acrossSockets(), slice, scratch);
      yield* recursiveDoubling(acrossNodesBySocket(), slice, scratch);
    });
  },
});
