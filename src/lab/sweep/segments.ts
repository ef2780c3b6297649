import type { Algorithm } from '../../ucg/algorithm.js';
import type { Degrees } from '../../ucg/tuning.js';
import type { Choice } from '../choice.js';
import { lossOf } from '../loss.js';
import { DEFAULT_TUNING, type TimedChoice, type Trials } from './trials.js';

/** A choice for the sizes from `from` up to but not including `to`. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly choice: Choice;
}

/** One size of the sweep, with the choices that were timed at it, fastest first. */
interface Point {
  readonly bytes: number;
  readonly contenders: readonly TimedChoice[];
}

/** A switch between two choices is placed to within this ratio of sizes. */
const RESOLUTION = 9 / 8;

export function changedDegrees({ algorithm, tuning }: Choice): Degrees {
  const changed = algorithm.degrees.filter((name) => tuning[name] !== DEFAULT_TUNING[name]);
  return Object.fromEntries(changed.map((name) => [name, tuning[name]]));
}

/** Cuts the sizes of one setting into few ranges, each with one choice. */
export class Segmenter {
  /** @param tolerance how much slower than the best a choice may be, as a fraction */
  constructor(
    private readonly trials: Trials,
    private readonly sizes: readonly number[],
    private readonly tolerance: number,
  ) {}

  /** The size at which to time `bytes`: one that a node's ranks can share evenly, as some need. */
  rounded(bytes: number): number {
    const { nodes, ppn } = this.trials.setting;
    const step = 4 * ppn;
    return bytes < nodes * step ? bytes : Math.ceil(bytes / step) * step;
  }

  /** Takes, from the smallest size up, the choice that stays within the tolerance longest. */
  async segments(algorithms: readonly Algorithm[], reached?: () => void): Promise<Segment[]> {
    const points = await this.points(algorithms, reached);
    const segments: Segment[] = [];
    for (let start = 0; start < points.length;) {
      const { choice, end } = await this.longestRun(points, start);
      const last = segments.pop();
      const from = last
        ? await this.crossover(last.choice, choice, points[start - 1].bytes, points[start].bytes)
        : 0;
      if (last) segments.push({ ...last, to: from });
      segments.push({ from, to: Infinity, choice });
      start = end;
    }
    return segments;
  }

  /** For a collective that selects without a size: the choice that loses least on average. */
  async compromise(reached: () => void): Promise<Segment[]> {
    const points = await this.points(this.trials.algorithms, reached);
    let [best, leastLoss] = [[] as Segment[], Infinity];
    for (const choice of simplestFirst(points.flatMap(({ contenders }) => contenders))) {
      let loss = 0;
      for (const { bytes, contenders } of points) {
        loss += lossOf(await this.timeUs(choice, bytes), contenders[0].timeUs);
      }
      if (loss < leastLoss) [best, leastLoss] = [[{ from: 0, to: Infinity, choice }], loss];
    }
    return best;
  }

  private async points(algorithms: readonly Algorithm[], reached?: () => void): Promise<Point[]> {
    const points: Point[] = [];
    for (const bytes of this.sizes) {
      reached?.();
      const contenders = await this.trials.contenders(this.rounded(bytes), algorithms);
      if (contenders.length > 0) points.push({ bytes, contenders });
    }
    return points;
  }

  private async longestRun(
    points: Point[],
    start: number,
  ): Promise<{ choice: Choice; end: number }> {
    const limitAt = (index: number): number =>
      points[index].contenders[0].timeUs * (1 + this.tolerance);
    const goodEnough = points[start].contenders.filter(({ timeUs }) => timeUs <= limitAt(start));
    let longest = { choice: goodEnough[0], end: start };
    for (const choice of simplestFirst(goodEnough)) {
      let end = start + 1;
      while (end < points.length) {
        if ((await this.timeUs(choice, points[end].bytes, limitAt(end))) > limitAt(end)) break;
        end++;
      }
      if (end > longest.end) longest = { choice, end };
    }
    return longest;
  }

  /** Bisects for the size from which `upper` beats `lower`. */
  private async crossover(
    lower: Choice,
    upper: Choice,
    low: number,
    high: number,
  ): Promise<number> {
    while (high > low * RESOLUTION && high - low > 4) {
      const wide = high >= 4 * low && low > 0;
      const middle = wide
        ? 2 ** Math.round(Math.log2(low * high) / 2)
        : 4 * Math.round((low + high) / 8);
      if (middle <= low || middle >= high) break;
      const lowerUs = await this.timeUs(lower, middle);
      if ((await this.timeUs(upper, middle, lowerUs)) < lowerUs) high = middle;
      else low = middle;
    }
    return high;
  }

  private timeUs(choice: Choice, bytes: number, limitUs?: number): Promise<number> {
    return this.trials.timeUs(choice, this.rounded(bytes), limitUs);
  }
}

/** Fewest changed degrees first, since UCG's settings cannot vary a degree by size. */
function simplestFirst(choices: readonly TimedChoice[]): TimedChoice[] {
  const changes = (choice: Choice): number => Object.keys(changedDegrees(choice)).length;
  return choices.toSorted((a, b) => changes(a) - changes(b));
}
