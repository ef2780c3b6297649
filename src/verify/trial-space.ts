import type { Algorithm } from '../ucg/algorithm.js';
import type { Requirement } from '../ucg/requirements.js';
import { situationOf } from '../ucg/selection/selector.js';
import { Topology, type Layout } from '../ucg/topology.js';
import { ALL_VALUES, freeAxes, longSizes, usualSizes, type Axis } from './axes.js';
import { callsOf, obstacleIn } from './case.js';
import { LAYOUT_KINDS, placementOf, sitesFor, type Site } from './layouts.js';
import type { Scope } from './scope.js';
import { flagsOf, type Trial } from './trial.js';

/** Up to this many ranks, every combination is tried. */
const ALL_COMBINATIONS = 6;
/** The trials for each number of ranks beyond `ALL_VALUES`. */
const SAMPLE = 8;

/** The trials of one algorithm on one number of ranks. */
export class TrialSpace {
  /** The requirements that have ruled a trial out. */
  readonly obstacles = new Set<Requirement>();
  /** The sites that the algorithm can run on, each with the sizes that it can run with there. */
  private readonly sizesAt = new Map<Site, Axis>();
  /** Sites with a long message. Few are tried: some algorithms work in very small pieces. */
  private readonly long: Trial[] = [];
  private readonly free: Axis[];

  constructor(
    private readonly algorithm: Algorithm,
    private readonly ranks: number,
    private readonly scope: Scope,
  ) {
    const usual = usualSizes(algorithm, ranks, scope);
    for (const site of sitesFor(ranks, scope)) {
      const { layout } = new Topology(placementOf(site, ranks));
      const short = this.allowed(usual, layout);
      const long = this.allowed(longSizes(algorithm, scope), layout);
      if (short.length + long.length > 0) this.sizesAt.set(site, short.length > 0 ? short : long);
      if (short.length > 0 && long.length > 0) this.long.push(this.trial([site, ...long]));
    }
    this.free = freeAxes(algorithm, ranks, scope);
  }

  *trials(): Generator<Trial> {
    const { exhaustive } = this.scope;
    yield* exhaustive || this.ranks <= ALL_COMBINATIONS ? this.all() : this.sample();
    if (this.long.length > 0 && (exhaustive || this.ranks <= ALL_VALUES)) {
      yield this.trialAt(0, [this.long, ...this.free]);
    }
  }

  /** Simplifies a failing trial, an aspect at a time, for as long as it still `fails`. */
  shrink(failing: Trial, fails: (trial: Trial) => boolean): void {
    const allowed = (trial: Trial): boolean =>
      this.allowed([trial], new Topology(placementOf(trial, this.ranks)).layout).length > 0;
    const sizes = usualSizes(this.algorithm, this.ranks, this.scope);
    for (const axis of [[...this.sizesAt.keys()], sizes, ...this.free]) {
      const simpler = axis.map((value) => ({ ...failing, ...value }));
      const known = (trial: Trial): boolean => String(flagsOf(trial)) === String(flagsOf(failing));
      failing =
        simpler.find((trial) => known(trial) || (allowed(trial) && fails(trial))) ?? failing;
    }
  }

  private *all(): Generator<Trial> {
    for (const [site, sizes] of this.sizesAt) {
      for (const values of combinations([[site], sizes, ...this.free])) yield this.trial(values);
    }
  }

  private *sample(): Generator<Trial> {
    const sites = [...this.sizesAt.keys()];
    const kinds = LAYOUT_KINDS.map((kind) => sites.filter(({ layout }) => layout === kind));
    // One site of each kind first, so that even a small sample has them all.
    const order = sites.flatMap((_, turn) =>
      kinds.flatMap((kind) => (turn < kind.length ? [this.pick(kind, turn, 0)] : [])),
    );
    if (order.length === 0) return;
    const axes = [order, ...this.sizesAt.values(), ...this.free];
    const longest = Math.max(...axes.map(({ length }) => length));
    const length = this.ranks <= ALL_VALUES ? longest : Math.min(longest, SAMPLE);
    for (let turn = 0; turn < length; turn++) {
      const site = order[turn % order.length];
      yield this.trialAt(turn, [[site], this.sizesAt.get(site) ?? [], ...this.free]);
    }
  }

  /** Successive turns go round all the axes at once. */
  private trialAt(turn: number, axes: readonly Axis[]): Trial {
    return this.trial(axes.map((axis, index) => this.pick(axis, turn, index)));
  }

  /** Each axis starts at its own point for each number of ranks, so the combinations vary. */
  private pick<T>(values: readonly T[], turn: number, axis: number): T {
    return values[(turn + scramble(scramble(this.ranks) + axis)) % values.length];
  }

  private trial(values: Axis): Trial {
    return Object.assign({ ranks: this.ranks }, ...values);
  }

  private allowed(sizes: Axis, layout: Layout): Axis {
    return sizes.filter((size) => {
      const call = callsOf(this.algorithm.collective, this.ranks, size)(0);
      // One that takes only non-commutative operations can run too.
      const unmet = obstacleIn(this.algorithm, situationOf(call, layout), undefined);
      if (
        unmet === undefined ||
        !obstacleIn(this.algorithm, situationOf({ ...call, commutative: false }, layout), undefined)
      )
        return true;
      this.obstacles.add(unmet);
      return false;
    });
  }
}

function* combinations([first, ...rest]: readonly Axis[]): Generator<Axis> {
  for (const value of first) {
    if (rest.length === 0) yield [value];
    else for (const others of combinations(rest)) yield [value, ...others];
  }
}

/** A fixed, well-mixed function of a number. */
function scramble(seed: number): number {
  const mixed = Math.imul(seed, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 16;
}
