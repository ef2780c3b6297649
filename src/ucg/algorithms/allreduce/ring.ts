import { defineAlgorithm } from '../../algorithm.js';
import { evenBlocks } from '../../patterns/blocks.js';
import { ringAllgather, ringReduceScatter } from '../../phases/ring.js';
import { commutativeOperation, countAtLeastGroupSize } from '../../requirements.js';

/**
 * Ring allreduce: a reduce-scatter around the ring, then an allgather around it.
 * Least data per rank, most steps: it wins on long messages.
 * Cost: 2(p-1)·α + 2n(p-1)/p·β + n(p-1)/p·γ
 */
export const ringAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 4,
  name: 'ring',
  requires: [commutativeOperation, countAtLeastGroupSize],
  *steps({ group, data, scratch }) {
    const block = evenBlocks(data, group.size);
    yield* ringReduceScatter(group, block, scratch);
    yield* ringAllgather(group, (index) => block(index + 1));
  },
});
