import { defineAlgorithm } from '../../algorithm.js';
import { blocksIn } from '../../patterns/block-row.js';
import { joinAdjacent } from '../../patterns/blocks.js';
import { bruckExchange, inBlockRow } from '../../phases/allgather.js';

/**
 * Bruck's allgather: at distance 1, 2, 4, ..., each rank sends the blocks that it has to the left.
 * The fewest steps, for any number of ranks: it wins on short blocks.
 * Cost: ⌈log2(p)⌉·α + (p-1)·n·β
 */
export const bruckAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 5,
  name: 'bruck',
  *steps(context) {
    const { group } = context;
    yield* inBlockRow(context, (row) => {
      const block = blocksIn(row, group.size);
      return bruckExchange(group, (skipped, length) =>
        joinAdjacent(Array.from({ length }, (_, index) => block(group.rank + skipped + index))),
      );
    });
  },
});
