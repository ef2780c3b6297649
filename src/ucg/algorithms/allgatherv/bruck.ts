import { defineAlgorithm } from '../../algorithm.js';
import { joinAdjacent } from '../../patterns/blocks.js';
import { neighbors } from '../../patterns/ring.js';
import type { Region } from '../../region.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Bruck's allgather: at distance 1, 2, 4, ..., each rank sends the blocks that it has to the left.
 * The fewest steps, for any number of ranks: it wins on short blocks.
 * Cost: ⌈log2(p)⌉·α + (p-1)·n·β
 */
export const bruckAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 5,
  name: 'bruck',
  *steps({ group, block }) {
    yield phase('Each rank doubles the run of blocks that it holds, from twice as far each time.');
    for (let distance = 1; distance < group.size; distance *= 2) {
      const { left, right } = neighbors(group, distance);
      const length = Math.min(distance, group.size - distance);
      const runsFrom = (first: number): Region[] =>
        joinAdjacent(Array.from({ length }, (_, index) => block(first + index)));
      yield [
        ...runsFrom(group.rank).map((run) => send(left, run)),
        ...runsFrom(group.rank + distance).map((run) => recv(right, run)),
      ];
    }
  },
});
