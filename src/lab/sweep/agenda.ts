import { counted } from '../../ucs/plural.js';
import { describeDuration } from '../words.js';
import { searchCostOf } from './search-cost.js';
import type { Sweep } from './sweep.js';
import type { Trials } from './trials.js';

/** A piece of a sweep's work. */
export interface Chore<Result> {
  readonly trials: Trials;
  /** How many searches for the best choice at one size it is worth. */
  readonly searches: number;
  work(): Promise<Result>;
}

/** The pace is taken between these shares of the work. Before, the code is still being compiled. */
const PILOT = { from: 0.015, to: 0.04, leastSeconds: 2 };

/** A shorter sweep needs no announcing. */
const LONG_SECONDS = 20;

/** Works through chores, and measures progress by their cost and not by their number. */
export class Agenda {
  private readonly costs = new Map<Trials, number>();
  private readonly total: number;
  private readonly unit: number;
  private done = 0;
  private pilot: { done: number; startMs: number } | undefined = undefined;
  private isAnnounced = false;

  /** @param chores all that will be run */
  constructor(
    private readonly sweep: Sweep,
    chores: readonly Chore<unknown>[],
  ) {
    for (const { trials } of chores)
      this.costs.set(trials, this.costs.get(trials) ?? searchCostOf(trials));
    this.unit = Math.min(...this.costs.values());
    this.total = chores.reduce((sum, chore) => sum + this.weightOf(chore), 0);
    const { resumed } = sweep.method;
    if (resumed) sweep.options.inform?.(`Resuming, with ${counted(resumed, 'simulation')} kept.`);
  }

  /** Simulations go from the cheapest up, but the results are in the order of the chores. */
  async run<Result>(chores: readonly Chore<Result>[]): Promise<Result[]> {
    const { threads } = this.sweep.method;
    const results = new Map<Chore<Result>, Result>();
    const waiting = threads
      ? chores.toSorted((a, b) => this.weightOf(a) - this.weightOf(b))
      : [...chores];
    const lane = async (): Promise<void> => {
      for (let chore; (chore = waiting.shift());) {
        const { collective, nodes, ppn } = chore.trials.setting;
        this.sweep.options.onProgress?.(
          this.done,
          this.total,
          `${collective} on ${nodes} x ${ppn} ranks`,
        );
        let isLast = true;
        try {
          results.set(chore, await chore.work());
          isLast = waiting[0]?.trials !== chore.trials;
        } catch (error) {
          waiting.length = 0;
          throw error;
        } finally {
          if (isLast) await chore.trials.timer.close?.();
        }
        this.done += this.weightOf(chore);
        this.announce();
      }
    };
    // Chores wait for each other's times, so threads need more lanes than their number.
    await Promise.all(Array.from({ length: threads && threads > 1 ? threads + 1 : 1 }, lane));
    return chores.map((chore) => results.get(chore) as Result);
  }

  private weightOf({ trials, searches }: Chore<unknown>): number {
    return searches * (Number(this.costs.get(trials)) / this.unit);
  }

  private announce(): void {
    const { threads, resumed } = this.sweep.method;
    // What was kept from an earlier run takes no time, and says nothing of the pace.
    if (this.isAnnounced || resumed || this.done < this.total * PILOT.from) return;
    const { done, startMs } = (this.pilot ??= { done: this.done, startMs: performance.now() });
    const spent = (performance.now() - startMs) / 1000;
    if (spent < PILOT.leastSeconds || this.done < this.total * PILOT.to) return;
    this.isAnnounced = true;
    const seconds = (spent * (this.total - this.done)) / (this.done - done);
    if (!(seconds >= LONG_SECONDS && seconds < Infinity)) return;
    const cores = threads && threads > 1 ? ` on ${threads} cores` : '';
    this.sweep.options.inform?.(`This will take about ${describeDuration(seconds)} more${cores}.`);
  }
}
