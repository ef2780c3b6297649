import { defineAlgorithm } from '../../algorithm.js';
import { halvingAndDoubling } from '../../phases/halving-doubling.js';
import { recursiveDoubling } from '../../phases/recursive-doubling.js';
import {
  commutativeOperation,
  countAtLeastGroupSize,
  countDivisibleByPpn,
  evenlyFilledNodes,
  evenlyFilledSockets,
  knownSockets,
} from '../../requirements.js';

/**
 * Node-aware Rabenseifner: halving on each node, recursive doubling of each slice across the
 * nodes, doubling on each node.
 * A node's ranks share the network traffic, each carrying one slice.
 * Cost: 2·log2(ppn)·α + n(ppn-1)/ppn·(2β + γ) + log2(nodes)·(α + n/ppn·(β + γ))
 */
export const nodeRabenseifnerAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 13,
  name: 'node-rabenseifner',
  requires: [
    commutativeOperation,
    knownSockets,
    countAtLeastGroupSize,
    evenlyFilledNodes,
    evenlyFilledSockets,
    countDivisibleByPpn,
  ],
  *steps({ data, scratch, hierarchy }) {
    const { node, acrossNodes } = hierarchy();
    yield* halvingAndDoubling(node, data, scratch, (slice) =>
      recursiveDoubling(acrossNodes(), slice, scratch),
    );
  },
});
