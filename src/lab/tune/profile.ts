import { keyOf, type Choice } from '../choice.js';
import type { Setting } from '../sweep/method.js';
import type { TimedChoice, Trials } from '../sweep/trials.js';

/** Nothing is concluded about a size or a node count that is this many times off all that were timed. */
export const REACH = 2;

type TimeAt = (bytes: number) => Promise<number>;

/** A size near `bytes` that a node's ranks can share evenly, as some algorithms need. */
export function evenSize({ nodes, ppn }: Setting, bytes: number): number {
  const step = 4 * ppn;
  return bytes < nodes * step ? 4 * Math.ceil(bytes / 4) : Math.ceil(bytes / step) * step;
}

/**
 * What choices take on one layout at any size. They are timed at a few sizes, the anchors, and a
 * time in between lies on the straight line that α + nβ gives. Infinity is a time not known.
 */
export class Profile {
  private readonly estimates = new Map<string, Promise<number>>();

  constructor(
    readonly trials: Trials,
    readonly anchors: readonly number[],
  ) {}

  /** The choices that were timed at the anchors on both sides of a size, fastest first. */
  contendersAround(bytes: number): Promise<TimedChoice[][]> {
    const { below, above } = this.sidesOf(this.clamped(bytes));
    const sizes = [...new Set([below[0], above[0]])];
    return Promise.all(sizes.map((size) => this.trials.contenders(size)));
  }

  timeUs(choice: Choice, bytes: number, variant = 0): Promise<number> {
    return this.estimate(`${variant} ${keyOf(choice)}`, choice, bytes, (size) =>
      this.trials.timeUs(choice, size, Infinity, variant),
    );
  }

  /** As `timeUs` for a choice of the default's, where a measurement of the default counts first. */
  async defaultUs(choice: Choice, bytes: number, variant = 0): Promise<number> {
    const { trials } = this;
    if (!trials.isRecorded) return this.timeUs(choice, bytes, variant);
    const timeUs = await this.estimate(`default ${keyOf(choice)}`, choice, bytes, (size) =>
      keyOf(trials.defaultAt(size)) === keyOf(choice)
        ? trials.defaultUs(size)
        : trials.timeUs(choice, size),
    );
    // That algorithm was not measured here, so this layout's own default stands in.
    return timeUs < Infinity ? timeUs : this.interpolate(bytes, (size) => trials.defaultUs(size));
  }

  private estimate(name: string, choice: Choice, bytes: number, timeAt: TimeAt): Promise<number> {
    const key = `${bytes} ${name}`;
    let estimate = this.estimates.get(key);
    if (!estimate) {
      const runs = this.trials.canRun(choice, evenSize(this.trials.setting, bytes));
      estimate = runs ? this.interpolate(bytes, timeAt) : Promise.resolve(Infinity);
      this.estimates.set(key, estimate);
    }
    return estimate;
  }

  private async interpolate(wanted: number, timeAt: TimeAt): Promise<number> {
    const bytes = this.clamped(wanted);
    if (wanted > bytes * REACH || wanted < lowestSize(bytes)) return Infinity;
    const { below, above } = this.sidesOf(bytes);
    // An algorithm that needs many elements may start to run between two anchors.
    const later = [2, 4].map((factor) => evenSize(this.trials.setting, factor * below[0]));
    const lower = [...below, ...later.filter((size) => size < above[0])];
    const [low, high] = await Promise.all([firstKnown(lower, timeAt), firstKnown(above, timeAt)]);
    if (!high) return Infinity;
    if (!low)
      return bytes * REACH >= high.bytes && !this.trials.isRecorded ? high.timeUs : Infinity;
    if (low.bytes === high.bytes) return low.timeUs;
    const share = (bytes - low.bytes) / (high.bytes - low.bytes);
    return low.timeUs + share * (high.timeUs - low.timeUs);
  }

  private clamped(bytes: number): number {
    return Math.min(Math.max(bytes, this.anchors[0]), this.anchors[this.anchors.length - 1]);
  }

  /** Nearest first. The second of each side bridges a missing row. */
  private sidesOf(bytes: number): { below: number[]; above: number[] } {
    const below = this.anchors.filter((anchor) => anchor <= bytes).reverse();
    const above = this.anchors.filter((anchor) => anchor >= bytes);
    return { below: below.slice(0, 2), above: above.slice(0, 2) };
  }
}

/** Up to this size, a call's time is all latency. */
export const TINY_BYTES = 64;

/** How far down a time taken at `bytes` says something. */
export function lowestSize(bytes: number): number {
  return bytes <= TINY_BYTES ? 0 : Math.floor(bytes / REACH);
}

async function firstKnown(
  sizes: readonly number[],
  timeAt: TimeAt,
): Promise<{ bytes: number; timeUs: number } | undefined> {
  for (const bytes of sizes) {
    const timeUs = await timeAt(bytes);
    if (timeUs < Infinity) return { bytes, timeUs };
  }
  return undefined;
}
