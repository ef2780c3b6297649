import { PRESETS, type Link, type Platform } from '../../sim/platform.js';
import { situationIn } from '../../sim/scenario.js';
import { estimateWork, TooMuchWork } from '../../sim/work.js';
import { clusterLayout } from '../../ucg/cluster.js';
import { builtInRegistry, type Registry } from '../../ucg/registry.js';
import { Selector } from '../../ucg/selection/selector.js';
import { UsageError } from '../../ucs/errors.js';
import { scramble } from '../../ucs/scramble.js';
import { readMeasurements, type MeasuredTime } from '../measured/measurements.js';
import { checkGrid, doubling } from '../sweep/grid.js';
import type { CalibrateOptions, Fitted } from './calibrate.js';
import { fit, misfitOf, observe, rounded, type Figures, type Observation } from './fit.js';

/** The fit simulates its sample some hundred times, and the check once. In operations. */
const FIT_BUDGET = { each: 25_000, all: 150_000 };
const CHECK_BUDGET = { each: 500_000, all: 4_000_000 };
const MOST_TIMES = { fit: 120, check: 40 };
const FEWEST_TIMES = 8;
const MOST_TRIED = 1000;

/** Switches must take away this share of the misfit, since more figures always fit a little better. */
const WORTH_SWITCHES = 0.1;

const THRESHOLDS = [Infinity, ...doubling(1024, 256 * 1024)];

const START = {
  latencyUs: 2,
  overheadUs: 0.3,
  gapUs: 0.05,
  bandwidthGBps: 10,
  reduceGBps: 6,
  copyGBps: 12,
  /** Inside a node, as factors on the preset's figures. */
  innerDelay: 1,
  innerBandwidth: 1,
  /** The taper less 1. */
  crowding: 1,
  switchLatencyUs: 0.5,
};
type Name = keyof typeof START;

/** What the fit cannot vary smoothly. */
interface Shape {
  readonly switchNodes?: number;
  readonly rendezvousBytes: number;
  readonly sharing: 'fair' | 'queue';
}

interface Model {
  readonly figures: Figures<Name>;
  readonly shape: Shape;
}

function platformOf({ figures, shape }: Model): Platform {
  const { latencyUs, overheadUs, gapUs, bandwidthGBps, reduceGBps, copyGBps } = figures;
  const { switchNodes: nodes, rendezvousBytes, sharing } = shape;
  const inner = (link: Link): Link => ({
    latencyUs: link.latencyUs * figures.innerDelay,
    overheadUs: link.overheadUs * figures.innerDelay,
    gapUs: link.gapUs * figures.innerDelay,
    bandwidthGBps: link.bandwidthGBps * figures.innerBandwidth,
  });
  const { socket, node } = PRESETS.infiniband.levels;
  const network = { latencyUs, overheadUs, gapUs, bandwidthGBps };
  return {
    version: 2,
    levels: { socket: inner(socket), node: inner(node), network },
    reduceGBps,
    copyGBps,
    ...(rendezvousBytes < Infinity && { rendezvousBytes }),
    sharedCard: true,
    sharing,
    ...(nodes && {
      switches: { nodes, taper: 1 + figures.crowding, latencyUs: figures.switchLatencyUs },
    }),
  };
}

/** Searches the shapes, and for each the figures. */
class ClusterFit {
  private readonly usual: Name[];
  readonly mostNodes: number;
  readonly hasInner: boolean;

  constructor(private readonly observations: readonly Observation[]) {
    this.mostNodes = Math.max(...observations.map(({ scenario }) => scenario.nodes));
    this.hasInner = observations.some(({ scenario }) => scenario.ppn > 1);
    const network: Name[] = ['latencyUs', 'overheadUs', 'gapUs', 'bandwidthGBps'];
    const inner: Name[] = ['innerDelay', 'innerBandwidth'];
    this.usual = [
      'reduceGBps',
      'copyGBps',
      ...(this.mostNodes > 1 ? network : []),
      ...(this.hasInner ? inner : []),
    ];
  }

  run(onStage: (done: number, total: number) => void): Platform {
    const sizes = doubling(2, 512).filter((nodes) => nodes < this.mostNodes);
    let done = 0;
    const stage = (model: Model, names: readonly Name[], iterations: number): Model => {
      onStage(done++, sizes.length + 4);
      return this.refit(model, names, iterations);
    };
    const first = stage(
      { figures: START, shape: { rendezvousBytes: Infinity, sharing: 'fair' } },
      this.usual,
      8,
    );
    const flat = stage(this.reshaped(first), this.usual, 4);
    const ofSwitches: Name[] = ['crowding', 'switchLatencyUs'];
    const switched = sizes.map((switchNodes) =>
      stage(
        { ...flat, shape: { ...flat.shape, switchNodes } },
        [...ofSwitches, 'latencyUs', 'bandwidthGBps'],
        3,
      ),
    );
    if (switched.length === 0) return platformOf(stage(this.reshaped(flat), this.usual, 6));
    const all = [...this.usual, ...ofSwitches];
    const best = stage(this.reshaped(stage(this.bestOf(switched), all, 5)), all, 5);
    return platformOf(this.misfit(best) < (1 - WORTH_SWITCHES) * this.misfit(flat) ? best : flat);
  }

  /** With the best threshold and way of sharing. */
  private reshaped(model: Model): Model {
    const varied = (from: Model, shape: Partial<Shape>): Model => ({
      ...from,
      shape: { ...from.shape, ...shape },
    });
    const best = this.bestOf(
      THRESHOLDS.map((rendezvousBytes) => varied(model, { rendezvousBytes })),
    );
    return this.bestOf([varied(best, { sharing: 'fair' }), varied(best, { sharing: 'queue' })]);
  }

  private refit({ figures, shape }: Model, names: readonly Name[], iterations: number): Model {
    const modelWith = (some: Figures<string>): Model => ({
      shape,
      figures: { ...figures, ...some },
    });
    const start = Object.fromEntries(names.map((name) => [name, figures[name]]));
    return modelWith(
      fit(this.observations, start, (some) => platformOf(modelWith(some)), iterations),
    );
  }

  private misfit(model: Model): number {
    return misfitOf(this.observations, platformOf(model));
  }

  private bestOf(models: readonly Model[]): Model {
    const misfits = models.map((model) => this.misfit(model));
    return models[misfits.indexOf(Math.min(...misfits))];
  }
}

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
  return { platform: { version, name: 'calibrated', description, ...costs }, unseen };
}
