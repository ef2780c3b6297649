import { UsageError } from '../ucs/errors.js';
import { describeAlgorithm, unmetRequirement } from '../ucg/algorithm.js';
import { checkParameterNames, parametersFor } from '../ucg/chosen-parameters.js';
import { clusterLayout, placeOnCluster } from '../ucg/cluster.js';
import { callNameOf } from '../ucg/collectives.js';
import { libraryOf } from '../ucg/library.js';
import type { ParameterValues } from '../ucg/parameters.js';
import { checkChoice } from '../ucg/selection/check-policy.js';
import { Selector } from '../ucg/selection/selector.js';
import { Topology } from '../ucg/topology.js';
import type { Degrees } from '../ucg/tuning.js';
import { bestOf, isContender, winsClearly } from './best.js';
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
  /** Values for the algorithms' own parameters, as `--param` gives them. */
  readonly parameters?: ParameterValues;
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
  /** The first of the ranking; on a tie, what is selected. */
  readonly best: Simulation;
  /** What is selected, unless another is clearly faster. */
  readonly recommended: Simulation;
  /** The algorithms that cannot run here, or are past the simulator's limits. */
  readonly skipped: readonly Skipped[];
}

interface Skipped extends ChoiceSummary {
  readonly reason: string;
  /** It could run, and might be the fastest. */
  readonly pastLimits?: true;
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

function withParameters({ algorithm, tuning }: Choice, given?: ParameterValues): Choice {
  const parameters = parametersFor(algorithm, { ...tuning.parameters, ...given });
  return { algorithm, tuning: { ...tuning, parameters } };
}

/** Predicts the time of one call. */
export function simulate(query: SimulationQuery): Simulation {
  const situation = situationIn(query);
  const options = selectorOptions(query);
  const selector = new Selector(clusterLayout(query), options);
  const chosen =
    query.algorithm === undefined
      ? selector.select(situation).chosen
      : {
          algorithm: options.registry.get(callNameOf(situation), query.algorithm, options.library),
          tuning: selector.tuning,
        };
  checkParameterNames([chosen.algorithm], query.parameters);
  const { algorithm, tuning } = withParameters(chosen, query.parameters);
  const unmet = unmetRequirement(algorithm, situation, tuning.parameters);
  if (unmet) {
    const remedy = 'change the size or the layout, or take another algorithm';
    throw new UsageError(`${describeAlgorithm(algorithm)} needs ${unmet.needs}; ${remedy}`);
  }
  const choice = { algorithm: algorithm.name, degrees: query.degrees };
  checkChoice(choice, situation.collective, options.registry, () => 'simulate');
  return simulatorFor(query)({ algorithm, tuning: { ...tuning, ...query.degrees } });
}

/** Simulates every algorithm of the library that can take the call. */
export function rankAlgorithms(
  query: RankingQuery & { readonly onProgress?: OnProgress },
): Ranking {
  const situation = situationIn(query);
  const options = selectorOptions(query);
  const selector = new Selector(clusterLayout(query), options);
  const chosen = withParameters(selector.select(situation).chosen, query.parameters);
  const library = options.library ?? libraryOf(chosen.algorithm);
  const algorithms = options.registry.of(callNameOf(situation), library);
  checkParameterNames([...new Set([chosen.algorithm, ...algorithms])], query.parameters);
  const others = algorithms
    .map((algorithm) => withParameters({ algorithm, tuning: selector.tuning }, query.parameters))
    .filter((choice) => keyOf(choice) !== keyOf(chosen));
  const run = simulatorFor(query);

  query.onProgress?.(0, others.length + 1, chosen.algorithm.name);
  const selected = run(chosen);
  const ranking = [selected];
  const skipped: Skipped[] = [];
  others.forEach((choice, index) => {
    query.onProgress?.(index + 1, others.length + 1, choice.algorithm.name);
    const unmet = unmetRequirement(choice.algorithm, situation, choice.tuning.parameters);
    try {
      if (unmet) skipped.push({ ...summarise(choice), reason: `needs ${unmet.needs}` });
      else ranking.push(run(choice));
    } catch (error) {
      if (!(error instanceof TooMuchWork)) throw error;
      skipped.push({ ...summarise(choice), reason: error.reason, pastLimits: true });
    }
  });
  ranking.sort((a, b) => a.timeUs - b.timeUs);
  const best = bestOf([selected], ranking);
  const gains = ranking.filter(({ timeUs }) => winsClearly(timeUs, selected.timeUs));
  const asGood = gains.filter(({ timeUs }) => !winsClearly(best.timeUs, timeUs));
  const recommended =
    asGood.find((run) => isContender({ id: run.algorithm })) ?? gains[0] ?? selected;
  return { selected, ranking, best, recommended, skipped };
}
