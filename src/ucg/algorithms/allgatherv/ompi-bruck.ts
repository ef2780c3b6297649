import { defineAlgorithm } from '../../algorithm.js';
import { bruckExchange, inBlockRow } from '../../phases/allgather.js';

/**
 * Open MPI's form of Bruck's allgather. Each rank keeps the blocks in a row that starts with its
 * own, so that a step is always one message, and puts them in order at the end.
 * Cost: ⌈log2(p)⌉·α + (p-1)·n·β, and a copy of all the blocks
 */
export const ompiBruckAllgather = defineAlgorithm({
  collective: 'allgatherv',
  id: 52,
  name: 'ompi-bruck',
  *steps(context) {
    const { group } = context;
    yield* inBlockRow(
      context,
      ({ span }) => bruckExchange(group, (skipped, length) => [span(skipped, skipped + length)]),
      group.rank,
    );
  },
});
