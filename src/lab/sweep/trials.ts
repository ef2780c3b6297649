import {
  BASIC_ID,
  describeAlgorithm,
  unmetRequirement,
  type Algorithm,
} from '../../ucg/algorithm.js';
import type { Registry } from '../../ucg/registry.js';
import { readTuning } from '../../ucg/tuning.js';
import { keyOf, type Choice } from '../choice.js';
import { situationIn } from '../../sim/scenario.js';
import { TooMuchWork } from '../../sim/work.js';
import type { Setting, Timer } from './timer.js';

export interface TimedChoice extends Choice {
  readonly timeUs: number;
}

export interface TrialOptions {
  readonly registry: Registry;
  /** The values to try for each degree. */
  readonly degrees: readonly number[];
  /** Told of each algorithm that is past the simulator's limits. */
  readonly warn: (warning: string) => void;
}

export const DEFAULT_TUNING = readTuning({});

/** An algorithm this many times slower than the best is not worth tuning, or timing exactly. */
const HOPELESS = 5;

/** Less than this is rounding, not a gain. */
const REAL_GAIN = 1 - 1e-9;

/** Finds the best choices in one setting, and times no choice twice. */
export class Trials {
  /** All but the basic one, which is no part of UCG. */
  readonly algorithms: readonly Algorithm[];
  private readonly times = new Map<string, number>();

  constructor(
    readonly setting: Setting,
    private readonly timer: Timer,
    private readonly options: TrialOptions,
  ) {
    this.algorithms = options.registry.of(setting.collective).filter(({ id }) => id !== BASIC_ID);
  }

  canRun(algorithm: Algorithm, bytes: number): boolean {
    return !unmetRequirement(algorithm, situationIn({ ...this.setting, bytes }));
  }

  /** Infinity if the choice cannot run, and perhaps if it takes longer than `limitUs`. */
  async timeUs(choice: Choice, bytes: number, limitUs = Infinity): Promise<number> {
    if (!this.canRun(choice.algorithm, bytes)) return Infinity;
    const key = `${bytes} ${keyOf(choice)}`;
    const timeUs = this.times.get(key) ?? (await this.timer.timeUs(choice, bytes, limitUs));
    if (timeUs !== undefined) this.times.set(key, timeUs);
    return timeUs ?? Infinity;
  }

  /** Each algorithm with its default degrees and with its best ones, fastest first. */
  async contenders(bytes: number, algorithms = this.algorithms): Promise<TimedChoice[]> {
    const timed: TimedChoice[] = [];
    let bestUs = Infinity;
    // Rings are the dearest to simulate and have low ids, so a good time is in hand by then.
    for (const algorithm of algorithms.toReversed()) {
      const choice = { algorithm, tuning: DEFAULT_TUNING };
      const slack = algorithm.degrees.length > 0 ? HOPELESS : 1.1;
      const timeUs = await this.timeWithinLimits(choice, bytes, bestUs * slack);
      if (timeUs < Infinity) timed.unshift({ ...choice, timeUs });
      bestUs = Math.min(bestUs, timeUs);
    }
    for (const start of timed.filter(({ timeUs }) => timeUs < bestUs * HOPELESS)) {
      const tuned = await this.tuneDegrees(start, bytes);
      if (tuned !== start) timed.push(tuned);
    }
    return timed.sort((a, b) => a.timeUs - b.timeUs);
  }

  /** Changes one degree at a time, until no change helps. */
  private async tuneDegrees(start: TimedChoice, bytes: number): Promise<TimedChoice> {
    const { algorithm } = start;
    let best = start;
    for (const name of algorithm.degrees) {
      for (const degree of this.options.degrees) {
        const choice = { algorithm, tuning: { ...best.tuning, [name]: degree } };
        const timeUs = await this.timeWithinLimits(choice, bytes, best.timeUs);
        if (timeUs < best.timeUs * REAL_GAIN) best = { ...choice, timeUs };
      }
    }
    return best === start ? best : this.tuneDegrees(best, bytes);
  }

  private async timeWithinLimits(choice: Choice, bytes: number, limitUs: number): Promise<number> {
    try {
      return await this.timeUs(choice, bytes, limitUs);
    } catch (error) {
      if (!(error instanceof TooMuchWork)) throw error;
      const { nodes, ppn } = this.setting;
      const subject = `${describeAlgorithm(choice.algorithm)} on ${nodes} x ${ppn} ranks`;
      this.options.warn(`${subject} is left out: it ${error.reason}`);
      return Infinity;
    }
  }
}
