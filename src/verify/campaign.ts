// Which trials a sweep runs. Its effort is measured in steps, so a cheap algorithm gets more trials.
import { Axes, combinations } from './axes.js';
import { USUAL_ELEMENT_SIZE } from './case.js';
import { Dice } from './dice.js';
import type { Examiner } from './examiner.js';
import { roundOf } from './round.js';
import type { Scope } from './scope.js';
import {
  drawLongCount,
  drawShortCount,
  drawSize,
  fixedSize,
  ladderTo,
  type Size,
} from './sizes.js';
import { survey, type Survey } from './survey.js';
import type { Trial } from './trial.js';

/** What one number of ranks gets. */
interface Ration {
  readonly upToRanks: number;
  /** Every combination of the listed values is tried if there are no more than this. */
  readonly combinations: number;
  /** Failing that, so many listed values of each aspect are tried, each at least once. */
  readonly values: number;
  /** The steps for drawn trials with short messages, and again for long ones. */
  readonly work: number;
  /** The trials of each of those two kinds, even if they take more steps than that. */
  readonly least: number;
}

const RATIONS: readonly Ration[] = [
  { upToRanks: 1, combinations: 200, values: Infinity, work: 3000, least: 8 },
  { upToRanks: 6, combinations: 600, values: Infinity, work: 24_000, least: 16 },
  { upToRanks: 16, combinations: 0, values: Infinity, work: 9000, least: 6 },
  { upToRanks: 64, combinations: 0, values: 8, work: 3000, least: 2 },
  { upToRanks: Infinity, combinations: 0, values: 0, work: 12_000, least: 1 },
];

/** The steps that one long trial may take, in the sample and in the two rounds that follow it. */
const ALLOWANCE = { sample: 1500, deeper: 20_000, deepest: 300_000 };
const DEEPER_SETTINGS = 10;
const DEEPEST_RANKS = [2, 5, 9, 17];
const DEEPEST_WORK = 300_000;
/** The steps for all the powers of two, on a few ranks and on many. */
const LADDER_WORK = { few: 250_000, many: 60_000 };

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
    const admits = (trial: Trial): boolean => examiner.admit(trial, !this.fixedSize) !== undefined;
    if (!complete) {
      const round = roundOf(this.axes.listed(ranks), ration.values, this.dice, admits);
      for (const trial of round) {
        this.tryShort(trial);
        // An empty message shows little of the root and the other values that came with it.
        if (trial.count === 0 && !this.fixedSize) this.tryShort({ ...trial, count: 1 });
      }
    }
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

  /** One short trial, for a number of ranks on which a whole ration would take too long. */
  tryOnce(ranks: number): void {
    const drawCount = (): number => ranks + 1 + this.dice.below(ranks);
    this.repeat(0, 0, () => this.tryShort(this.drawShort(ranks, drawCount)));
  }

  /** The longest messages, which the sample may not have been able to afford. */
  goDeeper(rankCounts: readonly number[]): void {
    const { dice, examiner } = this;
    if (this.fixedSize) return;
    const atLeast = (least: number): number[] =>
      rankCounts.filter((each) => each >= least).slice(0, 1);
    this.climbLadder(atLeast(3)[0] ?? rankCounts[0]);
    for (const ranks of rankCounts.slice(-2)) this.descendLadder(ranks);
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
  private climbLadder(ranks: number): void {
    const { examiner, axes } = this;
    const usual = {
      parameters: axes.parameters[0].parameters,
      elementSize: this.scope.elementSize ?? USUAL_ELEMENT_SIZE,
    };
    const surveyed =
      this.surveySome(ranks, ALLOWANCE.deepest, usual) ?? this.surveySome(ranks, ALLOWANCE.deeper);
    if (surveyed === undefined) return;
    const { setting, found } = surveyed;
    const end = examiner.work + LADDER_WORK.few;
    for (const count of ladderTo(found.most)) {
      if (examiner.work >= end) return;
      examiner.examine({ ...setting, ...axes.drawArguments(this.dice, ranks), count }, true);
    }
  }

  /** Many ranks can afford few rungs, so they start at the top, with ever other roots and blocks. */
  private descendLadder(ranks: number): void {
    const surveyed = this.surveySome(ranks, ALLOWANCE.deeper);
    if (surveyed === undefined) return;
    const counts = ladderTo(surveyed.found.most);
    this.repeat(LADDER_WORK.many, 0, () => {
      const count = counts.pop();
      return count !== undefined && this.tryCounts(surveyed.setting, () => count);
    });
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

  private drawShort(
    ranks: number,
    drawCount = (): number => drawShortCount(this.dice, ranks),
  ): Trial | undefined {
    const setting = this.axes.drawSetting(this.dice, ranks);
    return setting && { ...setting, ...(this.fixedSize ?? this.drawSize(ranks, drawCount)) };
  }

  private tryShort(trial: Trial | undefined): boolean {
    return trial !== undefined && this.examiner.examine(trial, !this.fixedSize);
  }

  private tryLong({ setting, found }: Surveyed, least: number): boolean {
    return this.tryCounts(setting, () => drawLongCount(this.dice, setting.ranks, found, least));
  }

  private tryCounts(setting: Trial, drawCount: () => number): boolean {
    const size = this.drawSize(setting.ranks, drawCount);
    const trial = { ...setting, ...this.axes.drawArguments(this.dice, setting.ranks), ...size };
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
