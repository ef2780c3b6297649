import { situationIn } from '../../sim/scenario.js';
import { estimateWork, TooMuchWork } from '../../sim/work.js';
import { clusterLayout } from '../../ucg/cluster.js';
import { builtInRegistry, type Registry } from '../../ucg/registry.js';
import { Selector } from '../../ucg/selection/selector.js';
import { UsageError } from '../../ucs/errors.js';
import { scramble } from '../../ucs/scramble.js';
import { readMeasurements, type MeasuredTime } from '../measured/measurements.js';
import { checkGrid } from '../sweep/grid.js';
import type { CalibrateOptions, Fitted } from './calibrate.js';
import { ClusterFit } from './cluster-fit.js';
import { observe, rounded, type Observation } from './fit.js';

/** The fit simulates its sample some hundred times, and the check once. In operations. */
const FIT_BUDGET = { each: 25_000, all: 80_000 };
const CHECK_BUDGET = { each: 500_000, all: 4_000_000 };
const MOST_TIMES = { fit: 80, check: 40 };
const FEWEST_TIMES = 8;
const MOST_TRIED = 1000;

function observationOf(time: MeasuredTime, registry: Registry): Observation {
  const { setting, bytes, library, timeUs } = time;
  const scenario = { ...setting, bytes };
  const choice =
    time.choice ??
    new Selector(clusterLayout(setting), { registry, library }).select(situationIn(scenario))
      .chosen;
  return observe(scenario, choice, timeUs);
}

function operationsOf({ job }: Observation): number {
  try {
    return estimateWork(job).operations;
  } catch (error) {
    if (error instanceof TooMuchWork) return Infinity;
    throw error;
  }
}

/** The first of the times that the budget allows. */
function affordable(
  times: readonly MeasuredTime[],
  registry: Registry,
  budget: typeof FIT_BUDGET,
  most: number,
): Observation[] {
  const taken: Observation[] = [];
  let spent = 0;
  for (const time of times.slice(0, MOST_TRIED)) {
    if (time.setting.nodes * time.setting.ppn > budget.each) continue;
    const observation = observationOf(time, registry);
    const cost = operationsOf(observation);
    // An even share of what is left keeps a few dear calls from crowding out the rest.
    const allowed = taken.length < 2 * FEWEST_TIMES ? budget.each : (budget.all - spent) / 16;
    if (cost > Math.min(budget.each, allowed)) continue;
    spent += cost;
    if (taken.push(observation) === most) break;
  }
  return taken;
}

function inOrder({ scenario: a }: Observation, { scenario: b }: Observation): number {
  return (
    a.collective.localeCompare(b.collective) ||
    a.nodes * a.ppn - b.nodes * b.ppn ||
    a.bytes - b.bytes
  );
}

/** Fits a platform to a sample of measured times, and keeps another sample back. */
export function fitCluster(given: CalibrateOptions): Fitted {
  const options = { ...given, ...checkGrid(given) };
  const registry = builtInRegistry.with(options.algorithms);
  const leftOut = new Set<string>();
  const { times, source } = readMeasurements(options, registry, (what) => leftOut.add(what));
  leftOut.forEach((what) => options.warn?.(`left out: ${what}`));
  const shuffled = times
    .filter(({ setting }) => setting.nodes * setting.ppn > 1)
    .map((time, index) => ({ time, place: scramble(index + 1) }))
    .sort((a, b) => a.place - b.place)
    .map(({ time }) => time);
  const keptBack = Math.ceil(shuffled.length / 5);
  const seen = affordable(shuffled.slice(keptBack), registry, FIT_BUDGET, MOST_TIMES.fit);
  const unseen = affordable(shuffled.slice(0, keptBack), registry, CHECK_BUDGET, MOST_TIMES.check);
  if (seen.length < FEWEST_TIMES || unseen.length === 0) {
    throw new UsageError(
      `${source} has too few times to fit: ${seen.length}, of calls small enough to simulate often; measure more sizes on 2 to 256 ranks`,
    );
  }
  const search = new ClusterFit(seen);
  const { version, ...costs } = rounded(
    search.run((done, total) => options.onProgress?.(done, total, 'fitting')),
  );
  const description = [
    `Fitted to ${seen.length} of the ${times.length} times in ${source}, on up to ${search.mostNodes} nodes.`,
    ...(search.hasInner ? [] : ['The costs inside a node are illustrative.']),
    ...(search.mostNodes > 1 ? [] : ["The network's costs are illustrative."]),
  ].join(' ');
  return {
    platform: { version, name: 'calibrated', description, ...costs },
    unseen: unseen.sort(inOrder),
  };
}
