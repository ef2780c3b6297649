import { defineAlgorithm } from '../../algorithm.js';
import { halvingAndGathering } from '../../phases/halving-doubling.js';
import { commutativeOperation, countAtLeastCubeSize } from '../../requirements.js';

/**
 * Rabenseifner's reduce: a reduce-scatter by recursive halving, then a gather of the slices.
 * The root takes in about twice the data, whatever the number of ranks.
 * Cost: 2·log2(p)·α + 2n(p-1)/p·β + n(p-1)/p·γ
 */
export const ompiRabenseifnerReduce = defineAlgorithm({
  collective: 'reduce',
  id: 57,
  name: 'ompi-rabenseifner',
  requires: [commutativeOperation, countAtLeastCubeSize],
  *steps(context) {
    yield* halvingAndGathering(context);
  },
});
