import type { Choice } from '../choice.js';
import { changesIn } from '../sweep/knobs.js';

/** A choice for the sizes from `from` up to but not including `to`. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly choice: Choice;
}

/** Says what a rule would be worth. */
export interface Appraiser {
  candidates(bytes: number): Promise<Choice[]>;
  /**
   * The choice's time as a share of the default's. It is Infinity if the choice should not
   * replace the default, and may be if it is over `limit`.
   */
  cost(choice: Choice, bytes: number, limit: number): Promise<number>;
}

/** Undefined leaves the choice to the default. */
type Option = Choice | undefined;

/** One size of the sweep, with the options that are good enough at it, and the most they may cost. */
interface Point {
  readonly bytes: number;
  readonly options: readonly Option[];
  readonly limit: number;
}

/** A switch between two choices is placed to within this ratio of sizes. */
const RESOLUTION = 9 / 8;

/** Cuts sizes into few ranges, each with one choice or left to the default. */
export class Segmenter {
  /** @param tolerance how much slower than the best a choice may be, as a fraction */
  constructor(
    private readonly appraiser: Appraiser,
    private readonly tolerance: number,
  ) {}

  /** Takes, from the smallest size up, the option that stays within the tolerance longest. */
  async segments(sizes: readonly number[], from: number, to: number): Promise<Segment[]> {
    const points = await Promise.all(sizes.map((bytes) => this.pointAt(bytes)));
    const runs: { choice: Option; from: number }[] = [];
    for (let start = 0; start < points.length;) {
      const { choice, end } = await this.longestRun(points, start);
      const last = runs.at(-1);
      const [low, high] = [sizes[start - 1], sizes[start]];
      runs.push({
        choice,
        from: last ? await this.crossover(last.choice, choice, low, high) : from,
      });
      start = end;
    }
    return runs.flatMap(({ choice, from }, index) =>
      choice ? [{ choice, from, to: runs[index + 1]?.from ?? to }] : [],
    );
  }

  /** For a collective that selects without a size: the choice that costs least on average. */
  async compromise(sizes: readonly number[]): Promise<Segment[]> {
    const candidates = await Promise.all(sizes.map((bytes) => this.appraiser.candidates(bytes)));
    let [best, least] = [[] as Segment[], sizes.length];
    for (const choice of simplestFirst(candidates.flat())) {
      const costs = await Promise.all(sizes.map((bytes) => this.cost(choice, bytes)));
      const sum = costs.reduce((total, cost) => total + cost);
      if (sum < least) [best, least] = [[{ from: 0, to: Infinity, choice }], sum];
    }
    return best;
  }

  private async pointAt(bytes: number): Promise<Point> {
    const costs = new Map<Option, number>([[undefined, 1]]);
    let limit = 1 + this.tolerance;
    for (const choice of await this.appraiser.candidates(bytes)) {
      const cost = await this.cost(choice, bytes, limit);
      costs.set(choice, cost);
      limit = Math.min(limit, cost * (1 + this.tolerance));
    }
    const options = [...costs].filter(([, cost]) => cost <= limit).sort((a, b) => a[1] - b[1]);
    return { bytes, limit, options: options.map(([option]) => option) };
  }

  private async longestRun(
    points: Point[],
    start: number,
  ): Promise<{ choice: Option; end: number }> {
    const { options } = points[start];
    let longest = { choice: options[0], end: start };
    // Where the default is good enough, no rule begins.
    for (const choice of options.includes(undefined) ? [undefined] : simplestFirst(options)) {
      let end = start + 1;
      for (; end < points.length; end++) {
        const { bytes, limit } = points[end];
        if ((await this.cost(choice, bytes, limit)) > limit) break;
      }
      if (end > longest.end) longest = { choice, end };
    }
    return longest;
  }

  /** Bisects for the size from which `upper` beats `lower`. */
  private async crossover(
    lower: Option,
    upper: Option,
    low: number,
    high: number,
  ): Promise<number> {
    while (high > low * RESOLUTION && high - low > 4) {
      const middle = 4 * Math.round((low + high) / 8);
      if (middle <= low || middle >= high) break;
      const lowerCost = await this.cost(lower, middle);
      if ((await this.cost(upper, middle, lowerCost)) < lowerCost) high = middle;
      else low = middle;
    }
    return high;
  }

  private async cost(option: Option, bytes: number, limit = Infinity): Promise<number> {
    return option ? this.appraiser.cost(option, bytes, limit) : 1;
  }
}

/** Fewest changed degrees first, since UCG's settings cannot vary a degree by size. */
function simplestFirst(options: readonly Option[]): Choice[] {
  const changes = (choice: Choice): number => Object.keys(changesIn(choice).degrees ?? {}).length;
  return options.filter((each) => each !== undefined).sort((a, b) => changes(a) - changes(b));
}
