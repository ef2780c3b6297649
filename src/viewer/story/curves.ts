import type { Choice } from '../../lab/choice.js';
import { TooMuchWork } from '../../sim/work.js';
import { messageOf } from '../../ucs/errors.js';
import type { Scene } from './scene.js';
import { ELEMENT_SIZE } from './setup.js';

const LARGEST_BYTES = 2 ** 26;
/** More would hold up a page. Small segments of a long message come to millions. */
const MOST_OPERATIONS = 200_000;
/** Times this close count as equal, so that rounding makes no crossover. */
const TIE = 1.005;

export interface Point {
  readonly bytes: number;
  /** Undefined where the algorithm cannot run, or is too long to time. */
  readonly timeUs: number | undefined;
}

export interface Curve {
  readonly label: string;
  readonly points: readonly Point[];
}

export interface Crossover {
  /** About the least size at which `winner` is the faster. */
  readonly bytes: number;
  readonly winner: string;
}

export interface Race {
  readonly curves: readonly Curve[];
  /** The faster of two at the least size where they differ. */
  readonly leader: string | undefined;
  readonly crossovers: readonly Crossover[];
}

export interface Runner {
  readonly label: string;
  choiceIn(scene: Scene): Choice;
}

/** The time, or why there is none. */
export function predict(scene: Scene, runner: Pick<Runner, 'choiceIn'>): number | string {
  try {
    const choice = runner.choiceIn(scene);
    const obstacle = scene.obstacle(choice);
    return obstacle
      ? `needs ${obstacle.needs}`
      : scene.simulate(choice, {}, MOST_OPERATIONS).timeUs;
  } catch (error) {
    return error instanceof TooMuchWork
      ? 'is too long to time here; use ucg sim'
      : messageOf(error);
  }
}

/** The predicted times of one or two algorithms, from one element to long messages. */
export function race(scene: Scene, runners: readonly Runner[]): Race {
  const work = racing(scene, runners);
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** As `race`, but it pauses after each size. */
export function* racing(scene: Scene, runners: readonly Runner[]): Generator<void, Race> {
  const { ranks, bytes: chosen } = scene.setup;
  // Some algorithms take only counts that divide evenly.
  const even = (bytes: number): number => {
    const unit = bytes < ranks * ELEMENT_SIZE ? ELEMENT_SIZE : ranks * ELEMENT_SIZE;
    return Math.round(bytes / unit) * unit;
  };
  const timesAt = (bytes: number): (number | undefined)[] => {
    const sized = scene.with({ bytes });
    const times = runners.map((runner) => predict(sized, runner));
    return times.map((time) => (typeof time === 'number' ? time : undefined));
  };
  const winnerOf = ([first, second]: (number | undefined)[]): string | undefined => {
    if (first === undefined || second === undefined) return undefined;
    if (Math.max(first, second) <= Math.min(first, second) * TIE) return undefined;
    return runners[first < second ? 0 : 1].label;
  };
  function* narrow(low: number, high: number, winner: string): Generator<void, number> {
    const middle = even(Math.sqrt(low * high));
    if (high < low * 1.02 || middle <= low || middle >= high) return high;
    const wins = winnerOf(timesAt(middle)) === winner;
    yield;
    return yield* wins ? narrow(low, middle, winner) : narrow(middle, high, winner);
  }

  const doublings = Math.ceil(Math.log2(Math.max(LARGEST_BYTES, chosen) / ELEMENT_SIZE));
  const powers = Array.from({ length: doublings + 1 }, (_, power) => ELEMENT_SIZE * 2 ** power);
  const sizes = [...new Set(powers.map(even))];
  const times: (number | undefined)[][] = [];
  for (const bytes of sizes) yield void times.push(timesAt(bytes));
  const decided = sizes.flatMap((bytes, index) => {
    const winner = winnerOf(times[index]);
    return winner === undefined ? [] : [{ bytes, winner }];
  });
  const crossovers: Crossover[] = [];
  for (const [index, { bytes, winner }] of decided.slice(1).entries()) {
    const before = decided[index];
    if (winner !== before.winner)
      crossovers.push({ bytes: yield* narrow(before.bytes, bytes, winner), winner });
  }
  return {
    curves: runners.map(({ label }, runner) => ({
      label,
      points: sizes.map((bytes, index) => ({ bytes, timeUs: times[index][runner] })),
    })),
    leader: decided[0]?.winner,
    crossovers,
  };
}
