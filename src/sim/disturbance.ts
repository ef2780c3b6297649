import { UsageError } from '../ucs/errors.js';
import { scramble } from '../ucs/scramble.js';

/** What makes a run less than ideal. The same seed gives the same run. */
export interface Disturbance {
  /** Each flight and each piece of local work takes longer, by this fraction on average. */
  readonly noise?: number;
  /** Each rank starts at a random time up to this. */
  readonly skewUs?: number;
  /** How much later particular ranks start, by rank. */
  readonly lateUs?: Readonly<Record<number, number>>;
  readonly seed?: number;
}

/** Draws depend on the seed and on what they are for, never on the order of events. */
export class Chance {
  private readonly noise: number;
  private readonly seed: number;

  constructor(
    private readonly disturbance: Disturbance,
    ranks: number,
  ) {
    const { noise = 0, skewUs = 0, lateUs = {}, seed = 1 } = disturbance;
    for (const [name, value] of Object.entries({ noise, skewUs, seed })) checkAmount(name, value);
    for (const [rank, delay] of Object.entries(lateUs)) {
      if (!/^\d+$/.test(rank) || Number(rank) >= ranks) {
        throw new UsageError(`late rank ${rank} does not exist; the ranks are 0 to ${ranks - 1}`);
      }
      checkAmount(`the delay of rank ${rank}`, delay);
    }
    this.noise = noise;
    this.seed = scramble(seed);
  }

  startUs(rank: number): number {
    const { skewUs = 0, lateUs } = this.disturbance;
    return skewUs * this.uniform(3 * rank) + (lateUs?.[rank] ?? 0);
  }

  /** The fraction by which it takes longer. */
  flightSlowdown(message: number): number {
    return this.slowdown(3 * message + 1);
  }

  workSlowdown(operation: number): number {
    return this.slowdown(3 * operation + 2);
  }

  /** Exponential: mostly slight, now and then large, like an operating system's interruptions. */
  private slowdown(draw: number): number {
    return this.noise === 0 ? 0 : -this.noise * Math.log(1 - this.uniform(draw));
  }

  private uniform(draw: number): number {
    return scramble(scramble(draw) + this.seed) / 2 ** 32;
  }
}

function checkAmount(name: string, value: number): void {
  if (!Number.isFinite(value) || value < 0) {
    throw new UsageError(`${name} must be a number, 0 or more, not ${String(value)}`);
  }
}
