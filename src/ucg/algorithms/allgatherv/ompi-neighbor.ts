import { defineAlgorithm } from '../../algorithm.js';
import { blocksIn } from '../../patterns/block-row.js';
import { wrap } from '../../patterns/ring.js';
import { inBlockRow, neighborExchange } from '../../phases/allgather.js';
import { evenGroupSize } from '../../requirements.js';

/**
 * Open MPI's neighbor exchange: as UCG's, but a pair of blocks travels as one message.
 * Cost: p/2·α + (p-1)·n·β
 */
export const ompiNeighborAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 55,
  name: 'ompi-neighbor',
  requires: [evenGroupSize],
  *steps(context) {
    const { group } = context;
    yield* inBlockRow(context, (row) =>
      neighborExchange(group, blocksIn(row, group.size), (pair) => {
        const first = wrap(2 * pair, group.size);
        return [row.span(first, first + 2)];
      }),
    );
  },
});
