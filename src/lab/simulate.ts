import { UsageError } from '../ucs/errors.js';
import { describeAlgorithm, unmetRequirement } from '../ucg/algorithm.js';
import { clusterLayout, placeOnCluster } from '../ucg/cluster.js';
import { checkChoice } from '../ucg/selection/check-policy.js';
import { Selector } from '../ucg/selection/selector.js';
import { Topology } from '../ucg/topology.js';
import type { Degrees } from '../ucg/tuning.js';
import { keyOf, summarise, type Choice, type ChoiceSummary } from './choice.js';
import { selectorOptions, type EngineOptions } from './engine-options.js';
import { platformFrom } from '../sim/platform-file.js';
import type { OnProgress } from './progress.js';
import type { Platform, PresetName } from '../sim/platform.js';
import { callsIn, situationIn, type Scenario } from '../sim/scenario.js';
import { simulateJob, type Outcome, type RunOptions } from '../sim/simulate-job.js';
import { TooMuchWork } from '../sim/work.js';

export interface RankingQuery extends Scenario, EngineOptions, RunOptions {
  /** `ethernet` by default. */
  readonly platform?: Platform | PresetName;
}

export interface SimulationQuery extends RankingQuery {
  /** An id or a name. Left out, it is the one that selection chooses. */
  readonly algorithm?: number | string;
  readonly degrees?: Degrees;
}

export interface Simulation extends ChoiceSummary, Outcome {}

export interface Ranking {
  /** What selection chooses. It is among the `ranking` too. */
  readonly selected: Simulation;
  /** Fastest first. */
  readonly ranking: readonly Simulation[];
  /** The algorithms that cannot run here, or are past the simulator's limits. */
  readonly skipped: readonly (ChoiceSummary & { readonly reason: string })[];
}

function simulatorFor(query: RankingQuery): (choice: Choice) => Simulation {
  const platform = platformFrom(query.platform);
  const callOf = callsIn(query);
  const topology = new Topology(placeOnCluster(query));
  return ({ algorithm, tuning }) => ({
    ...summarise({ algorithm, tuning }),
    ...simulateJob({ algorithm, tuning, topology, callOf }, platform, query),
  });
}

/** Predicts the time of one call. */
export function simulate(query: SimulationQuery): Simulation {
  const situation = situationIn(query);
  const options = selectorOptions(query);
  const selector = new Selector(clusterLayout(query), options);
  const { algorithm, tuning } =
    query.algorithm === undefined
      ? selector.select(situation).chosen
      : {
          algorithm: options.registry.get(situation.collective, query.algorithm),
          tuning: selector.tuning,
        };
  const unmet = unmetRequirement(algorithm, situation);
  if (unmet) {
    const remedy = 'change the size or the layout, or take another algorithm';
    throw new UsageError(`${describeAlgorithm(algorithm)} needs ${unmet.needs}; ${remedy}`);
  }
  const choice = { algorithm: algorithm.id, degrees: query.degrees };
  checkChoice(choice, situation.collective, options.registry, () => 'simulate');
  return simulatorFor(query)({ algorithm, tuning: { ...tuning, ...query.degrees } });
}

/** Simulates every algorithm that can take the call. */
export function rankAlgorithms(
  query: RankingQuery & { readonly onProgress?: OnProgress },
): Ranking {
  const situation = situationIn(query);
  const options = selectorOptions(query);
  const selector = new Selector(clusterLayout(query), options);
  const { chosen } = selector.select(situation);
  const others = options.registry
    .of(situation.collective)
    .map((algorithm) => ({ algorithm, tuning: selector.tuning }))
    .filter((choice) => keyOf(choice) !== keyOf(chosen));
  const run = simulatorFor(query);

  query.onProgress?.(0, others.length + 1, chosen.algorithm.name);
  const selected = run(chosen);
  const ranking = [selected];
  const skipped: Ranking['skipped'][number][] = [];
  others.forEach((choice, index) => {
    query.onProgress?.(index + 1, others.length + 1, choice.algorithm.name);
    const unmet = unmetRequirement(choice.algorithm, situation);
    try {
      if (unmet) skipped.push({ ...summarise(choice), reason: `needs ${unmet.needs}` });
      else ranking.push(run(choice));
    } catch (error) {
      if (!(error instanceof TooMuchWork)) throw error;
      skipped.push({ ...summarise(choice), reason: error.reason });
    }
  });
  return { selected, ranking: ranking.sort((a, b) => a.timeUs - b.timeUs), skipped };
}
