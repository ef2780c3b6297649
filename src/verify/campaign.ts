// Which trials a sweep runs. Its effort is measured in steps, so a cheap algorithm gets more trials.
import { Axes, combinations } from './axes.js';
import { USUAL_ELEMENT_SIZE } from './case.js';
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
  /** The trials of each of those two kinds, even if they take more steps than that. */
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
const DEEPER_SETTINGS = 10;
const DEEPEST_RANKS = [2, 5, 9, 17];
const DEEPEST_WORK = 300_000;
const LADDER_WORK = 250_000;

/** Trials that take more steps than this are run less often than a ration asks. */
const TRIAL_WORK = 3000;
const TRIALS_PER_SURVEY = 8;
/** After so many draws in a row that are ruled out or known, there is little else to find. */
const PATIENCE = 40;

interface Surveyed {
  readonly setting: Trial;
  readonly found: Survey;
}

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
  open(rankCounts: readonly number[]): void {
    // One rank alone often takes no step at all.
    const several = rankCounts.filter((ranks) => ranks >= 4);
    const choices = several.length > 0 ? several.slice(0, 5) : rankCounts.slice(-2);
    this.repeat(0, 0, () => {
      const trial = this.drawShort(this.dice.pick(choices));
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

    let surveyed: Surveyed | undefined;
    let turn = 0;
    this.repeat(work, least, () => {
      if (turn++ % TRIALS_PER_SURVEY === 0) surveyed = this.surveySome(ranks, ALLOWANCE.sample);
      // Where the requirements allow no setting, there is no point in looking again.
      if (surveyed === undefined) turn = 1;
      return surveyed !== undefined && this.tryLong(surveyed, 2);
    });
  }

  /** The longest messages, which the sample may not have been able to afford. */
  goDeeper(rankCounts: readonly number[]): void {
    const { dice, examiner } = this;
    if (this.fixedSize) return;
    const atLeast = (least: number): number[] =>
      rankCounts.filter((each) => each >= least).slice(0, 1);
    this.tryLadder(atLeast(3)[0] ?? rankCounts[0]);
    if (!this.limited) return;
    for (let turn = 0; turn < DEEPER_SETTINGS; turn++) {
      // Few ranks come up most, since they can afford the most segments.
      const ranks = rankCounts[Math.floor(dice.fraction() ** 2 * rankCounts.length)];
      this.tryDeep(ranks, ALLOWANCE.deeper);
    }
    const end = examiner.work + DEEPEST_WORK;
    for (const ranks of new Set(DEEPEST_RANKS.flatMap(atLeast))) {
      if (examiner.work < end) this.tryDeep(ranks, ALLOWANCE.deepest);
    }
  }

  /** Every power of two and its neighbors, with the default parameters if they can run. */
  private tryLadder(ranks: number): void {
    const { examiner, axes } = this;
    const usual = {
      parameters: axes.parameters[0].parameters,
      elementSize: this.scope.elementSize ?? USUAL_ELEMENT_SIZE,
    };
    const surveyed =
      this.surveySome(ranks, ALLOWANCE.deepest, usual) ?? this.surveySome(ranks, ALLOWANCE.deeper);
    if (surveyed === undefined) return;
    const { setting, found } = surveyed;
    const powers = upTo(31).map((power) => 2 ** power);
    const counts = powers
      .flatMap((power) => [power - 1, power, power + 1])
      .filter((count) => count <= found.most);
    const end = examiner.work + LADDER_WORK;
    for (const count of counts) {
      if (examiner.work >= end) return;
      examiner.examine({ ...setting, ...axes.drawArguments(this.dice, ranks), count }, true);
    }
  }

  /** The longest message that the allowance permits, and then others that are nearly as long. */
  private tryDeep(ranks: number, allowance: number): void {
    const { examiner } = this;
    const surveyed = this.surveySome(ranks, allowance);
    if (surveyed === undefined) return;
    const { setting, found } = surveyed;
    const end = examiner.work + allowance / 3;
    examiner.examine({ ...setting, count: found.most - this.dice.below(2) }, true);
    for (let turn = 0; turn < TRIALS_PER_SURVEY / 2 && examiner.work < end; turn++) {
      this.tryLong(surveyed, Math.ceil(found.most / 8));
    }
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

  private tryLong({ setting, found }: Surveyed, least: number): boolean {
    const { dice } = this;
    const { ranks } = setting;
    const size = this.drawSize(ranks, () => drawLongCount(dice, ranks, found, least));
    const trial = { ...setting, ...this.axes.drawArguments(dice, ranks), ...size };
    return this.examiner.examine(trial, true);
  }

  private drawSize(ranks: number, drawCount: () => number): Size {
    return drawSize(this.dice, this.examiner.algorithm.collective, ranks, drawCount);
  }

  /** Draws settings until the requirements allow one, and surveys that. */
  private surveySome(
    ranks: number,
    allowance: number,
    fixed?: Partial<Trial>,
  ): Surveyed | undefined {
    for (let attempt = 0; attempt < PATIENCE; attempt++) {
      const drawn = this.axes.drawSetting(this.dice, ranks);
      const setting = drawn && { ...drawn, ...fixed };
      const found = setting && survey(this.examiner, this.dice, setting, allowance);
      if (!setting || !found) continue;
      this.limited ||= found.limited;
      return { setting, found };
    }
    return undefined;
  }

  /** Attempts trials until `work` is spent, and for a while longer if fewer than `least` have run. */
  private repeat(work: number, least: number, attempt: () => boolean): void {
    const start = this.examiner.work;
    for (let ran = 0, missed = 0; missed < PATIENCE;) {
      const spent = this.examiner.work - start;
      if (ran > 0 && spent >= work && (ran >= least || spent >= least * TRIAL_WORK)) return;
      if (attempt()) [ran, missed] = [ran + 1, 0];
      else missed++;
    }
  }
}
