import { alphaUs, PRESETS, type Link, type Platform } from '../../sim/platform.js';
import { doubling } from '../sweep/grid.js';
import { fit, misfitOf, type Figures, type Observation } from './fit.js';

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

function reshaped(model: Model, change: Partial<Shape>): Model {
  return { ...model, shape: { ...model.shape, ...change } };
}

/** A fit of the wrong shape may drive a cost to nothing, from where no slope leads back. */
function revived({ figures, shape }: Model): Model {
  const scale = alphaUs(figures) / alphaUs(START);
  const { bandwidthGBps, innerDelay, innerBandwidth } = figures;
  const [latencyUs, overheadUs] = [START.latencyUs * scale, START.overheadUs * scale];
  return {
    shape,
    figures: { ...START, latencyUs, overheadUs, bandwidthGBps, innerDelay, innerBandwidth },
  };
}

/** Searches the shapes, and for each the figures. */
export class ClusterFit {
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
      onStage(done++, sizes.length + 5);
      return this.refit(model, names, iterations);
    };
    const shape = { rendezvousBytes: Infinity, sharing: 'fair' } as const;
    const rough = stage({ figures: START, shape }, this.usual, 5);
    const flat = stage(this.withBestThreshold(revived(rough)), this.usual, 5);
    const ofSwitches: Name[] = ['crowding', 'switchLatencyUs'];
    const switched = sizes.map((switchNodes) =>
      stage(
        reshaped(revived(flat), { switchNodes }),
        [...ofSwitches, 'latencyUs', 'bandwidthGBps'],
        3,
      ),
    );
    const all = [...this.usual, ...ofSwitches];
    const tree = switched.length > 0 ? stage(this.bestOf(switched), all, 5) : flat;
    const hasSwitches = this.misfit(tree) < (1 - WORTH_SWITCHES) * this.misfit(flat);
    const best = this.withBestThreshold(hasSwitches ? tree : flat);
    const finals = (['fair', 'queue'] as const).map((sharing) =>
      stage(reshaped(best, { sharing }), hasSwitches ? all : this.usual, 4),
    );
    return platformOf(this.bestOf(finals));
  }

  private withBestThreshold(model: Model): Model {
    return this.bestOf(THRESHOLDS.map((rendezvousBytes) => reshaped(model, { rendezvousBytes })));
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
