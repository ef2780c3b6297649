import { defineAlgorithm } from '../../algorithm.js';
import { segmentLength } from '../../patterns/segments.js';
import { segmentBytes } from '../../patterns/tuned-parameters.js';
import { aroundRingTwice } from '../../phases/ring.js';
import { commutativeOperation, type Requirement } from '../../requirements.js';

const segmentForEachRank: Requirement = {
  needs: 'segmentBytes to be set, and a segment of elements for each rank',
  holds: ({ count, ranks, elementSize = 4 }, parameters) =>
    count > 0 && count >= ranks * segmentLength(count, elementSize, parameters?.segmentBytes ?? 0),
};

/**
 * Open MPI's segmented ring: the reduce-scatter goes around the ring once for each segment of a
 * block, and the allgather carries whole blocks.
 * A segment can stay in the cache between its arrival and its reduction.
 * Cost: (s+1)(p-1)·α + 2n(p-1)/p·β + n(p-1)/p·γ, for s segments in a block
 */
export const ompiSegmentedRingAllreduce = defineAlgorithm({
  collective: 'allreduce',
  id: 55,
  name: 'ompi-segmented-ring',
  requires: [commutativeOperation, segmentForEachRank],
  parameters: { segmentBytes },
  *steps(context) {
    const { group, data, elementSize, parameters } = context;
    const round = group.size * segmentLength(data.count, elementSize, parameters.segmentBytes);
    const rest = data.count % round;
    const restCounts = rest >= group.size && rest > Math.floor(round / 2);
    yield* aroundRingTwice(context, Math.floor(data.count / round) + (restCounts ? 1 : 0));
  },
});
