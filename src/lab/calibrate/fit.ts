import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import type { Job } from '../../sim/job.js';
import type { Platform } from '../../sim/platform.js';
import { callsIn, type Scenario } from '../../sim/scenario.js';
import { simulateJob } from '../../sim/simulate-job.js';
import { placeOnCluster } from '../../ucg/cluster.js';
import { Topology } from '../../ucg/topology.js';
import type { Choice } from '../choice.js';

/** A call, and the time that it really took. */
export interface Observation {
  readonly scenario: Required<Pick<Scenario, 'collective' | 'nodes' | 'ppn' | 'bytes'>>;
  readonly job: Job;
  readonly measuredUs: number;
}

/** Positive figures of a platform, by name. */
export type Figures<Name extends string> = Readonly<Record<Name, number>>;

/** No figure moves further from its start than this factor. */
const FARTHEST = 1e4;

/** A slight pull back to the start settles the figures that the times do not show. */
const PULL = 0.01;

/** Beyond this log ratio, an error counts in proportion and not squared, so outliers do not rule. */
const OUTLIER = 0.2;

export function observe(
  scenario: Observation['scenario'],
  choice: Choice,
  measuredUs: number,
): Observation {
  const topology = new Topology(placeOnCluster(scenario));
  const { algorithm, tuning } = choice;
  return { scenario, measuredUs, job: { algorithm, tuning, topology, callOf: callsIn(scenario) } };
}

function residualOf({ job, measuredUs }: Observation, platform: Platform): number {
  const logRatio = Math.log(simulateJob(job, platform).timeUs / measuredUs);
  return logRatio / Math.sqrt(1 + Math.abs(logRatio) / OUTLIER);
}

export function misfitOf(observations: readonly Observation[], platform: Platform): number {
  return observations.reduce((sum, each) => sum + residualOf(each, platform) ** 2, 0);
}

/** Finds the figures whose platform's simulated times are nearest to the observed ones, by ratio. */
export function fit<Name extends string>(
  observations: readonly Observation[],
  start: Figures<Name>,
  platformWith: (figures: Figures<Name>) => Platform,
  iterations: number,
): Figures<Name> {
  const names = Object.keys(start) as Name[];
  // The unknowns are the logarithms of the factors by which the figures differ from their start.
  const figuresAt = (logs: readonly number[]): Figures<Name> =>
    Object.fromEntries(
      names.map((name, at) => [name, start[name] * Math.exp(logs[at])]),
    ) as Figures<Name>;
  const x = Array.from({ length: observations.length + names.length }, (_, index) => index);
  // The library asks several times about the same point.
  const known = new Map<string, number[]>();
  const residualsAt = (logs: number[]): ((index: number) => number) => {
    const platform = platformWith(figuresAt(logs));
    const residuals = known.get(logs.join()) ?? [
      ...observations.map((each) => residualOf(each, platform)),
      ...logs.map((log) => PULL * log),
    ];
    known.set(logs.join(), residuals);
    return (index) => residuals[index];
  };
  const { parameterValues } = levenbergMarquardt({ x, y: x.map(() => 0) }, residualsAt, {
    initialValues: names.map(() => 0),
    minValues: names.map(() => -Math.log(FARTHEST)),
    maxValues: names.map(() => Math.log(FARTHEST)),
    damping: 0.1,
    gradientDifference: 0.02,
    maxIterations: iterations,
  });
  return figuresAt(parameterValues);
}

/** With three significant figures in each cost. */
export function rounded(platform: Platform): Platform {
  const round = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value;
  return JSON.parse(JSON.stringify(platform, round)) as Platform;
}
