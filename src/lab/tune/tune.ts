import type { PolicyRule, RulePolicy } from '../../ucg/selection/policy.js';
import { UsageError } from '../../ucs/errors.js';
import { counted } from '../../ucs/plural.js';
import { NEAR_TIE } from '../best.js';
import { Agenda, type Chore } from '../sweep/agenda.js';
import { TUNING_LAYOUTS } from '../sweep/grid.js';
import { Sweep, type SweepOptions } from '../sweep/sweep.js';
import type { Trials } from '../sweep/trials.js';
import { evenSize, Profile } from './profile.js';
import { joinRules, rulesFor, type Strictness } from './rules.js';
import { territoriesOf } from './territory.js';
import { describeUnseen, scoreCell, settingsBetween, spreadOut, type Scored } from './unseen.js';

/** Real times are noisy, and a policy that followed them closely would be all noise. */
const STRICTNESS = {
  simulated: { margin: NEAR_TIE, tolerance: 0.02 },
  measured: { margin: 2 * NEAR_TIE, tolerance: 0.05 },
  real: { margin: 2 * NEAR_TIE, tolerance: 0.1 },
};

/** Of more than a few sizes, those simulated are this many times apart; the rest are interpolated. */
const ANCHOR_RATIO = 8;
const FEW_SIZES = 10;

/** Judging a layout's rules costs about this share of searching it. */
const JUDGING = 0.5;

const UNSEEN_SIZES = 7;

export interface TuneOptions extends SweepOptions {
  readonly name?: string;
  /** The loss to accept for fewer rules: by default 0.02; 0.05 if measured; 0.1 with real runs. */
  readonly tolerance?: number;
  /** By how much a rule must beat the default: by default 0.05, or 0.1 if not simulated. */
  readonly margin?: number;
}

/** Makes a policy of the choices that clearly beat the default on a grid, and checks it elsewhere. */
export async function tune(options: TuneOptions = {}): Promise<RulePolicy> {
  const usual = STRICTNESS[options.real ? 'real' : options.measured ? 'measured' : 'simulated'];
  const { name = 'tuned', margin = usual.margin, tolerance = usual.tolerance } = options;
  for (const [key, value] of Object.entries({ margin, tolerance })) {
    if (value >= 0 && value < Infinity) continue;
    throw new UsageError(`${key} must be a fraction, 0 or more, not ${value}`);
  }
  const { nodes = TUNING_LAYOUTS.nodes, ppn = TUNING_LAYOUTS.ppn } = options;
  const isSimulated = !options.real && !options.measured;
  return Sweep.run(isSimulated ? { ...options, nodes, ppn } : options, async (sweep) => {
    if (options.measured) await checkDefaults(sweep);
    const { rules, unseen } = await new Tuner(sweep, { margin, tolerance }).run();
    return {
      ...policyOf(sweep, []),
      name,
      description: `Tuned by ${sweep.method.description}.`,
      basis: [{ ...sweep.basis, unseen }],
      rules,
    };
  });
}

/** A rule is judged against the default, so its missing times must not pass for a finding. */
async function checkDefaults({ trials, omissions }: Sweep): Promise<void> {
  const times = await Promise.all(
    trials.flatMap((each) => each.sizes.map((bytes) => each.defaultUs(bytes))),
  );
  const missing = times.filter((timeUs) => timeUs === Infinity).length;
  if (missing === times.length) {
    throw new UsageError(
      'the default has no time, so nothing can be shown to beat it; add rows whose algorithm is default',
    );
  }
  if (missing > 0) omissions.add(`the default in ${counted(missing, 'cell')} where it has no time`);
}

function policyOf({ library }: Sweep, rules: readonly PolicyRule[]): RulePolicy {
  return { version: 2, ...(library === 'ompi' && { library }), partial: true, rules };
}

function anchorsOf({ setting, sizes, isRecorded }: Trials): readonly number[] {
  if (isRecorded) return sizes;
  const anchors: number[] = [];
  for (const size of sizes) {
    const isFar = size >= ANCHOR_RATIO * (anchors.at(-1) ?? 0);
    if (isFar || size === sizes.at(-1) || sizes.length <= FEW_SIZES) anchors.push(size);
  }
  return [...new Set(anchors.map((size) => evenSize(setting, size)))];
}

class Tuner {
  /** A list for each collective. */
  private readonly groups: readonly Profile[][];

  constructor(
    private readonly sweep: Sweep,
    private readonly strictness: Strictness,
  ) {
    this.groups = sweep.basis.collectives.map((collective) =>
      sweep.trials
        .filter(({ setting }) => setting.collective === collective)
        .map((trials) => new Profile(trials, anchorsOf(trials))),
    );
  }

  async run(): Promise<{ rules: PolicyRule[]; unseen: string }> {
    const { sweep, groups } = this;
    const searches = groups
      .flat()
      .flatMap(({ trials, anchors }) =>
        anchors.map((bytes) => ({ trials, searches: 1, work: () => trials.contenders(bytes) })),
      );
    const judgings = groups.flatMap((profiles) => this.judgingsOf(profiles));
    let rules: PolicyRule[] = [];
    const { isRecorded } = sweep.trials[0];
    const checks = groups.flatMap((profiles) =>
      isRecorded ? this.checksLeavingOut(profiles) : this.checksBetween(profiles, () => rules),
    );
    const agenda = new Agenda(sweep, [...searches, ...judgings, ...checks]);
    await agenda.run(searches);
    rules = joinRules((await agenda.run(judgings)).flat());
    const cells = (await agenda.run(checks)).flat();
    const how = isRecorded ? 'node counts left out in turn' : "layouts between the grid's";
    return { rules, unseen: describeUnseen(cells, how) };
  }

  private judgingsOf(profiles: readonly Profile[]): Chore<PolicyRule[]>[] {
    // A cluster's whole size is seldom to be had for measuring, while any can be simulated.
    const territories = territoriesOf(profiles, Boolean(this.sweep.options.measured));
    return territories.map((territory) => {
      const { trials, anchors } = territory.witnesses[0].profile;
      return {
        trials,
        searches: (JUDGING * anchors.length * profiles.length) / territories.length,
        work: () => rulesFor(territory, this.sweep, this.strictness),
      };
    });
  }

  private checksBetween(
    profiles: readonly Profile[],
    rules: () => PolicyRule[],
  ): Chore<Scored[]>[] {
    const { sweep } = this;
    const sizes = spreadOut(profiles[0].trials.sizes, UNSEEN_SIZES);
    return settingsBetween(profiles.map(({ trials }) => trials.setting)).flatMap((setting) => {
      const trials = sweep.trialsIn({ setting, sizes });
      return sizes.map((bytes) => ({
        trials,
        searches: 1,
        work: () => scoreCell(sweep, policyOf(sweep, rules()), trials, bytes),
      }));
    });
  }

  /** Tunes again without each node count, and scores that policy on it. */
  private checksLeavingOut(profiles: readonly Profile[]): Chore<Scored[]>[] {
    const nodesOf = ({ trials }: Profile): number => trials.setting.nodes;
    const counts = [...new Set(profiles.map(nodesOf))];
    return (counts.length > 1 ? counts : []).map((nodes) => {
      const unseen = profiles.filter((each) => nodesOf(each) === nodes).map(({ trials }) => trials);
      const work = async (): Promise<Scored[]> => {
        const others = this.judgingsOf(profiles.filter((each) => nodesOf(each) !== nodes));
        const rules = await Promise.all(others.map((chore) => chore.work()));
        const policy = policyOf(this.sweep, rules.flat());
        const cells = unseen.flatMap((trials) =>
          trials.sizes.map((bytes) => scoreCell(this.sweep, policy, trials, bytes)),
        );
        return (await Promise.all(cells)).flat();
      };
      return { trials: unseen[0], searches: 0, work };
    });
  }
}
