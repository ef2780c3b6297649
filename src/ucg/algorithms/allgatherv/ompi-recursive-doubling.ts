import { defineAlgorithm } from '../../algorithm.js';
import { inBlockRow } from '../../phases/allgather.js';
import { powerOfTwoGroupSize } from '../../requirements.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Recursive-doubling allgather: partners swap all the blocks that they hold, at distance 1, 2, 4,
 * ...
 * Cost: log2(p)·α + (p-1)·n·β
 */
export const ompiRecursiveDoublingAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 53,
  name: 'ompi-recursive-doubling',
  requires: [powerOfTwoGroupSize],
  *steps(context) {
    const { rank, size } = context.group;
    yield phase('Partners swap all the blocks that they hold, at distance 1, 2, 4, ...');
    yield* inBlockRow(context, function* ({ span }) {
      for (let distance = 1; distance < size; distance *= 2) {
        const [held, missing] = [rank, rank ^ distance].map((owner) => {
          const first = owner - (owner % distance);
          return span(first, first + distance);
        });
        yield [send(rank ^ distance, held), recv(rank ^ distance, missing)];
      }
    });
  },
});
