// Which trials a sweep runs. Its effort is measured in steps, so a cheap algorithm gets more trials.
import { Axes, combinations } from './axes.js';
import { Dice } from './dice.js';
import type { Examiner } from './examiner.js';
import { LAYOUT_KINDS, sitesFor, upTo, type Site } from './layouts.js';
import type { Scope } from './scope.js';
import { drawLongCount, drawShortCount, drawSize, fixedSize, type Size } from './sizes.js';
import { survey, type Survey } from './survey.js';
import type { Trial } from './trial.js';

/** What one number of ranks gets. */
interface Ration {
  readonly upToRanks: number;
  /** Every combination of the listed values is tried if there are no more than this. */
  readonly combinations: number;
  /** The steps for drawn trials with short messages, and again for long ones. */
  readonly work: number;
  /** The trials of each of those two kinds, however many steps they take. */
  readonly least: number;
}

const RATIONS: readonly Ration[] = [
  { upToRanks: 1, combinations: 200, work: 3000, least: 8 },
  { upToRanks: 6, combinations: 600, work: 24_000, least: 16 },
  { upToRanks: 16, combinations: 0, work: 9000, least: 6 },
  { upToRanks: 64, combinations: 0, work: 3000, least: 2 },
  { upToRanks: Infinity, combinations: 0, work: 12_000, least: 1 },
];

/** Up to here every listed value is tried at least once; beyond, each of the common layouts. */
const EVERY_VALUE_RANKS = 16;
const COMMON_LAYOUTS = LAYOUT_KINDS.slice(0, 4);

/** The steps that one long trial may take, in the sample and in the two rounds that follow it. */
const ALLOWANCE = { sample: 1500, deeper: 20_000, deepest: 300_000 };
const DEEPER_SETTINGS = 12;
const DEEPEST_RANKS = [2, 3, 5, 9, 17];
const DEEPEST_WORK = 500_000;

const TRIALS_PER_SURVEY = 8;
/** After so many draws in a row that are ruled out or known, there is little else to find. */
const PATIENCE = 40;

export class Campaign {
  /** Whether the algorithm's steps grow with the message, so that the sample stopped short. */
  private limited = false;
  private readonly dice = new Dice(14);
  private readonly axes: Axes;
  private readonly fixedSize: Size | undefined;

  constructor(
    private readonly examiner: Examiner,
    private readonly scope: Scope,
  ) {
    this.axes = new Axes(examiner.sight, scope);
    this.fixedSize = fixedSize(examiner.algorithm.collective, scope);
  }

  /** Shows what the algorithm reads, and whether it treats its very first call as special. */
  open(ranks: number): boolean {
    return this.repeat(0, 1, () => {
      const trial = this.drawShort(ranks);
      return trial !== undefined && this.examiner.auditFirstCall(trial);
    });
  }

  tryRanks(ranks: number, exhaustive = false): void {
    const { examiner } = this;
    const ration = RATIONS.find(({ upToRanks }) => ranks <= upToRanks) as Ration;
    const { work, least } = ration;
    const end = examiner.work + work;
    const complete = this.tryCombinations(ranks, exhaustive ? Infinity : ration.combinations);
    if (!complete && ranks <= EVERY_VALUE_RANKS) this.tryEveryValue(ranks);
    else if (!complete && examiner.sight.layout) this.tryEveryLayout(ranks);
    this.repeat(end - examiner.work, least, () => this.tryShort(this.drawShort(ranks)));
    if (this.fixedSize) return;

    let [setting, found, left]: [Trial?, Survey?, number?] = [];
    this.repeat(work, least, () => {
      if (!left) {
        setting = this.axes.drawSetting(this.dice, ranks);
        found = setting && this.survey(setting, ALLOWANCE.sample);
        left = found && TRIALS_PER_SURVEY;
      }
      if (!setting || !found || !left) return false;
      left--;
      return this.tryLong(setting, found, 2);
    });
  }

  /** A few trials with the long messages that the sample could not afford. */
  goDeeper(rankCounts: readonly number[]): void {
    if (!this.limited) return;
    const { dice, examiner } = this;
    for (let turn = 0; turn < DEEPER_SETTINGS; turn++) {
      // Few ranks come up most, since they can afford the most segments.
      const ranks = rankCounts[Math.floor(dice.fraction() ** 2 * rankCounts.length)];
      this.tryDeep(ranks, ALLOWANCE.deeper, false);
    }
    const end = examiner.work + DEEPEST_WORK;
    const deepest = DEEPEST_RANKS.flatMap(
      (least) => rankCounts.find((each) => each >= least) ?? [],
    );
    for (const [turn, ranks] of [...new Set(deepest)].entries()) {
      if (examiner.work < end) this.tryDeep(ranks, ALLOWANCE.deepest, turn < 2);
    }
  }

  /** The longest message that the allowance permits, and then others that are nearly as long. */
  private tryDeep(ranks: number, allowance: number, usualParameters: boolean): void {
    const { axes, examiner } = this;
    this.repeat(0, 1, () => {
      const drawn = axes.drawSetting(this.dice, ranks);
      const usual = usualParameters && { parameters: axes.parameters[0].parameters };
      const setting = drawn && { ...drawn, ...usual };
      const found = setting && this.survey(setting, allowance);
      if (!setting || !found) return false;
      const end = examiner.work + allowance / 3;
      if (allowance === ALLOWANCE.deepest)
        examiner.examine({ ...setting, count: found.most }, true);
      let trials = 0;
      do this.tryLong(setting, found, Math.ceil(found.most / 8));
      while (++trials < TRIALS_PER_SURVEY / 2 && examiner.work < end);
      return true;
    });
  }

  /** Says whether there were few enough combinations to try them all. */
  private tryCombinations(ranks: number, most: number): boolean {
    const { sight } = this.examiner;
    // What the algorithm reads for the first time on the way adds to the combinations.
    for (let seen = -1; most > 0 && seen < sight.extent;) {
      seen = sight.extent;
      const axes = this.axes.listed(ranks);
      if (axes.reduce((product, { length }) => product * length, 1) > most) return false;
      for (const trial of combinations(axes)) this.tryShort(trial as Trial);
    }
    return most > 0;
  }

  /** Successive turns go round all the axes at once, each from a point of its own. */
  private tryEveryValue(ranks: number): void {
    const axes = this.axes.listed(ranks);
    const starts = axes.map(({ length }) => this.dice.below(length));
    for (const turn of upTo(Math.max(...axes.map(({ length }) => length)))) {
      const values = axes.map((axis, index) => axis[(starts[index] + turn) % axis.length]);
      this.tryShort(Object.assign({}, ...values));
    }
  }

  private tryEveryLayout(ranks: number): void {
    const sites = sitesFor(ranks, this.scope);
    for (const layout of COMMON_LAYOUTS) {
      const ofKind = sites.filter((site) => site.layout === layout);
      this.dice
        .order(ofKind.length)
        .some((index) => this.tryShort(this.drawShort(ranks, ofKind[index])));
    }
  }

  private drawShort(ranks: number, site?: Site): Trial | undefined {
    const setting = this.axes.drawSetting(this.dice, ranks, site);
    const drawCount = (): number => drawShortCount(this.dice, ranks);
    return setting && { ...setting, ...(this.fixedSize ?? this.drawSize(ranks, drawCount)) };
  }

  private tryShort(trial: Trial | undefined): boolean {
    return trial !== undefined && this.examiner.examine(trial, !this.fixedSize);
  }

  private tryLong(setting: Trial, found: Survey, least: number): boolean {
    const { dice } = this;
    const { ranks } = setting;
    const size = this.drawSize(ranks, () => drawLongCount(dice, ranks, found, least));
    const trial = { ...setting, ...this.axes.drawArguments(dice, ranks), ...size };
    return this.examiner.examine(trial, true);
  }

  private drawSize(ranks: number, drawCount: () => number): Size {
    return drawSize(this.dice, this.examiner.algorithm.collective, ranks, drawCount);
  }

  private survey(setting: Trial, allowance: number): Survey | undefined {
    const found = survey(this.examiner, this.dice, setting, allowance);
    this.limited ||= found?.limited ?? false;
    return found;
  }

  /** Attempts trials until `work` is spent and `least` have run. Says whether any ran. */
  private repeat(work: number, least: number, attempt: () => boolean): boolean {
    const end = this.examiner.work + work;
    let [ran, missed] = [0, 0];
    while ((ran < least || this.examiner.work < end) && missed < PATIENCE) {
      if (attempt()) [ran, missed] = [ran + 1, 0];
      else missed++;
    }
    return ran > 0;
  }
}
