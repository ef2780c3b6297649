import { situationIn } from '../../sim/scenario.js';
import { clusterLayout } from '../../ucg/cluster.js';
import { Selector } from '../../ucg/selection/selector.js';
import { isContender } from '../best.js';
import { keyOf, type Choice } from '../choice.js';
import { mean } from '../loss.js';
import type { Setting } from '../sweep/method.js';
import type { Sweep } from '../sweep/sweep.js';
import { canRunIn, defaultLibraryOf } from '../sweep/trials.js';
import { evenSize, type Profile } from './profile.js';
import type { Appraiser } from './segments.js';
import type { Territory } from './territory.js';

/** A size and its neighbours, as factors, with how much each counts. */
const SIZES = [
  { factor: 1, weight: 1 },
  { factor: Math.SQRT1_2, weight: 0.5 },
  { factor: Math.SQRT2, weight: 0.5 },
];

/** How far towards a neighbouring layout a rule is checked. */
const EDGE = 2 / 3;

/** How many of the nearest witness's fastest choices are considered. Of the others, one each. */
const SHORTLIST = 3;

/**
 * Decides what may replace the default in one territory. A choice must beat it by the margin on
 * average over the witnesses and the neighbouring sizes; lose by more than the margin at none of
 * them; and not lose at all on the nearest witness, even if the platform is a little different.
 */
export class Judge implements Appraiser {
  private readonly samples: readonly { setting: Setting; selector: Selector }[];
  private readonly home: Profile;
  private readonly defaults = new Map<number, Choice[]>();
  /** Gains are logarithms of the default's time over the choice's. */
  private readonly leastGain: number;

  /** @param forAnyCall whether it is choosing a second choice, which must not be choosy */
  constructor(
    private readonly sweep: Sweep,
    private readonly territory: Territory,
    private readonly margin: number,
    private readonly forAnyCall = false,
  ) {
    this.home = territory.witnesses[0].profile;
    this.leastGain = Math.log1p(territory.isGuess ? 2 * margin : margin);
    const options = { registry: sweep.registry, library: defaultLibraryOf(sweep.library) };
    this.samples = territory.samples.map((layout) => ({
      setting: { ...this.home.trials.setting, ...layout },
      selector: new Selector(clusterLayout(layout), options),
    }));
  }

  /** Whether only some of the territory's layouts, or only some element counts, can run it. */
  isChoosy(choice: Choice): boolean {
    const runs = this.samples.flatMap(({ setting }) =>
      [0, 4].map((more) => canRunIn(setting, choice, 4 * setting.nodes * setting.ppn + more)),
    );
    return runs.includes(true) && runs.includes(false);
  }

  hasChoosyDefault(bytes: number): boolean {
    return (
      this.sweep.library !== 'ompi' && this.defaultsAt(bytes).some((each) => this.isChoosy(each))
    );
  }

  async candidates(bytes: number): Promise<Choice[]> {
    const found = new Map<string, Choice>();
    // What a bound has ruled out at home is not simulated there after all.
    const near = new Set(
      (await this.home.contendersAround(bytes)).flat().map(({ algorithm }) => algorithm),
    );
    for (const { profile } of this.territory.witnesses) {
      for (const contenders of await profile.contendersAround(bytes)) {
        const fit = contenders
          .filter(({ algorithm }) => near.has(algorithm))
          .filter(
            (each) => isContender(each.algorithm) && !(this.forAnyCall && this.isChoosy(each)),
          );
        // A table has few choices, and looking one up costs nothing.
        const count = profile.trials.isRecorded ? Infinity : profile === this.home ? SHORTLIST : 1;
        for (const choice of fit.slice(0, count)) found.set(keyOf(choice), choice);
      }
    }
    return [...found.values()];
  }

  async cost(choice: Choice, bytes: number, limit: number): Promise<number> {
    if (!this.canTake(choice, bytes)) return Infinity;
    const rivals = this.defaultsAt(bytes);
    if (rivals.every((rival) => keyOf(rival) === keyOf(choice))) return 1;
    const gainAtHome = async (variant: number): Promise<number> =>
      mean(await gainsOver(rivals, choice, this.home, bytes, variant));
    const homeGain = await gainAtHome(0);
    if (!(homeGain >= 0)) return Infinity;

    let [sum, weights] = [0, 0];
    for (const witness of this.territory.witnesses) {
      for (const { factor, weight } of SIZES) {
        const gains = await gainsOver(rivals, choice, witness.profile, bytes * factor);
        if (gains.length === 0) continue;
        // Simulated times change smoothly, and the rule stops short of another layout.
        const isBeyond = witness.profile !== this.home && !witness.profile.trials.isRecorded;
        const least = Math.min(...gains);
        const atEdge = isBeyond ? homeGain + EDGE * (least - homeGain) : least;
        if (atEdge < -Math.log1p(this.margin)) return Infinity;
        sum += witness.weight * weight * mean(gains);
        weights += witness.weight * weight;
      }
    }
    const cost = Math.exp(-sum / weights);
    if (sum / weights < this.leastGain || cost > limit) return Infinity;
    for (let variant = 1; variant <= (this.sweep.method.variants ?? 0); variant++) {
      if ((await gainAtHome(variant)) < 0) return Infinity;
    }
    return cost;
  }

  /** Where UCG cannot run a rule's algorithm it tries the next rule, but Open MPI may run a slow one. */
  private canTake(choice: Choice, bytes: number): boolean {
    const runs = ({ setting }: { setting: Setting }): boolean =>
      canRunIn(setting, choice, evenSize(setting, bytes));
    return this.sweep.library === 'ompi' ? this.samples.every(runs) : this.samples.some(runs);
  }

  /** What a rule would replace. The default may change within the territory. */
  private defaultsAt(bytes: number): Choice[] {
    let rivals = this.defaults.get(bytes);
    if (!rivals) {
      const chosen = this.samples.map(({ setting, selector }) => {
        const size = evenSize(setting, bytes) + (this.forAnyCall ? 4 : 0);
        return selector.select(situationIn({ ...setting, bytes: size })).chosen;
      });
      rivals = [...new Map(chosen.map((each) => [keyOf(each), each])).values()];
      this.defaults.set(bytes, rivals);
    }
    return rivals;
  }
}

/** The gain over each rival whose time is known, and none if the choice's is not. */
async function gainsOver(
  rivals: readonly Choice[],
  choice: Choice,
  profile: Profile,
  bytes: number,
  variant = 0,
): Promise<number[]> {
  const timeUs = await profile.timeUs(choice, bytes, variant);
  if (timeUs === Infinity) return [];
  const times = await Promise.all(rivals.map((rival) => profile.defaultUs(rival, bytes, variant)));
  return times
    .filter((rivalUs) => rivalUs < Infinity)
    .map((rivalUs) => (rivalUs === timeUs ? 0 : Math.log(rivalUs / timeUs)));
}
