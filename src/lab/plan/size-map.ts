import { clusterLayout } from '../../ucg/cluster.js';
import { callNameOf, COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import { libraryOf } from '../../ucg/library.js';
import { sizesOf } from '../../ucg/selection/policy.js';
import { firstWhere } from '../../ucg/selection/range-search.js';
import { Selector, type Selection } from '../../ucg/selection/selector.js';
import { keyOf, summarise, type ChoiceSummary } from '../choice.js';
import { selectorOptions, type EngineOptions } from '../engine-options.js';
import { situationIn, type Scenario } from '../../sim/scenario.js';
import { openEnded } from './explain.js';
import { atSize, sampleFunction } from './sample-function.js';

export interface SizeRange extends ChoiceSummary {
  /** The upper end is exclusive, and `null` is no limit. */
  readonly bytes: readonly [number, number | null];
  readonly score: number;
  readonly origin: string;
  /** The better-scoring algorithms that cannot run here, each with what it needs. */
  readonly passedOver: readonly (ChoiceSummary & { readonly needs: string })[];
  /** What runs instead at the counts for which the algorithm lacks what it `needs`. */
  readonly otherwise?: ChoiceSummary & { readonly needs: string };
}

const FARTHEST = 2 ** 48;

/** The counts from `first` to `last` at which an algorithm of Open MPI's starts to have enough elements. */
function leastCounts(
  first: number,
  last: number,
  selectAt: (count: number) => Selection,
): number[] {
  const obstacles = (count: number): number =>
    selectAt(count).rejected.filter(({ candidate }) => libraryOf(candidate.algorithm) === 'ompi')
      .length;
  const counts: number[] = [];
  for (
    let known = first;
    known < last && obstacles(known) > 0 && obstacles(last) < obstacles(known);
    counts.push(known)
  ) {
    const before = obstacles(known);
    known = firstWhere(known, last, (count) => obstacles(count) < before);
  }
  return counts;
}

/** What runs at every size, as ranges in rising order. */
export function sizeMap(query: Omit<Scenario, 'bytes'> & EngineOptions): SizeRange[] {
  const { elementSize = 4 } = query;
  const situation = situationIn({ ...query, bytes: 0 });
  const { ranks, ppn } = situation;
  const collective = callNameOf(situation);
  const options = selectorOptions(query);
  const selector = new Selector(clusterLayout(query), options);

  const sampled =
    typeof options.policy === 'function'
      ? sampleFunction(options.policy, situation, elementSize)
      : [];
  const ends = [
    ...selector.candidates(collective).flatMap(({ from, to }) => [from, to]),
    ...sampled.flatMap(sizesOf),
    // Several algorithms need an element for each rank.
    ranks * elementSize,
  ].filter((end) => end < Infinity && COLLECTIVE_TRAITS[collective].sized);
  const selectAt = (count: number): Selection =>
    selector.select(atSize(situation, count * elementSize, elementSize));
  const bounds = [...new Set([0, ...ends])].sort((a, b) => a - b);
  const starts = bounds.flatMap((from, index) => {
    const last = Math.ceil((bounds[index + 1] ?? FARTHEST) / elementSize) - 1;
    return [
      from,
      ...leastCounts(Math.ceil(from / elementSize), last, selectAt).map(
        (count) => count * elementSize,
      ),
    ];
  });

  const ranges: SizeRange[] = [];
  starts.forEach((from, index) => {
    const to = starts[index + 1] ?? Infinity;
    // Some algorithms take only some counts, so try round ones and their neighbors.
    const first = Math.ceil(from / elementSize);
    const counts = [
      first,
      first + 1,
      ...[ppn, ranks].map((step) => Math.ceil(first / step) * step),
    ];
    const sizes = counts.map((count) => count * elementSize).filter((bytes) => bytes < to);
    const probes = starts.length > 1 && sizes.length > 0 ? sizes : [from];
    const range = describeRange(
      probes.map((bytes) => selector.select(atSize(situation, bytes, elementSize))),
    );
    const last = ranges.at(-1);
    const continues = JSON.stringify({ ...last, bytes: undefined }) === JSON.stringify(range);
    if (continues) ranges.pop();
    ranges.push({ bytes: openEnded(continues && last ? last.bytes[0] : from, to), ...range });
  });
  return ranges;
}

function describeRange(selections: Selection[]): Omit<SizeRange, 'bytes'> {
  const [{ chosen, rejected }] = selections.sort((a, b) => a.rejected.length - b.rejected.length);
  const fallback = selections.find((other) => keyOf(other.chosen) !== keyOf(chosen));
  const cause = fallback?.rejected.find(({ candidate }) => keyOf(candidate) === keyOf(chosen));
  return {
    ...summarise(chosen),
    score: chosen.score,
    origin: chosen.origin,
    passedOver: rejected.map(({ candidate, unmet }) => ({
      ...summarise(candidate),
      needs: unmet.needs,
    })),
    ...(fallback &&
      cause && { otherwise: { ...summarise(fallback.chosen), needs: cause.unmet.needs } }),
  };
}
