import { COLLECTIVE_TRAITS, type Collective } from '../ucg/collectives.js';
import type { Dice } from './dice.js';
import { upTo } from './layouts.js';
import type { Scope } from './scope.js';
import type { Trial } from './trial.js';

export type Size = Pick<Trial, 'count' | 'counts'>;

/** Where an algorithm's behavior changes with the count, in one setting. */
export interface Landmarks {
  /** The greatest count worth trying: that of the longest message, or of too many steps. */
  readonly most: number;
  /** Lengths of messages that stay the same when the count grows. */
  readonly segments: readonly number[];
  /** Counts at which the pattern of messages changes, and numbers that the code names. */
  readonly thresholds: readonly number[];
}

/** A prime, and a multiple of any usual segment. */
const LISTED_LONG = [20_011, 65_536];

export function equalBlocks(count: number): Size {
  return { count, counts: undefined };
}

function ragged(ranks: number, countOf: (rank: number) => number): Size {
  return { count: undefined, counts: upTo(ranks).map(countOf) };
}

/** Undefined if the size is free to vary. */
export function fixedSize(collective: Collective, { count, counts }: Scope): Size | undefined {
  if (collective === 'barrier') return {};
  if (count !== undefined) return equalBlocks(count);
  return counts && COLLECTIVE_TRAITS[collective].vector ? { count: undefined, counts } : undefined;
}

export function listedSizes(collective: Collective, ranks: number, scope: Scope): Size[] {
  const fixed = fixedSize(collective, scope);
  if (fixed) return [fixed];
  const long = scope.exhaustive ? LISTED_LONG : [];
  if (!COLLECTIVE_TRAITS[collective].vector) {
    const counts = [1, 0, 2, ranks - 1, ranks, ranks + 1, 2 * ranks, 5 * ranks + 3, ...long];
    return [...new Set(counts)].map(equalBlocks);
  }
  return [
    ...[1, 0, ranks + 1, ...long].map(equalBlocks),
    ragged(ranks, (rank) => rank + 1),
    ragged(ranks, (rank) => 2 - (rank % 3)),
    ragged(ranks, (rank) => (rank % 2) * 3),
    ragged(ranks, (rank) => (rank === ranks - 1 ? 2 : 0)),
    ...long.slice(0, 1).map((count) => ragged(ranks, (rank) => [count, 1, count >> 1][rank % 3])),
  ];
}

/** Every power of two and its neighbors, rising. */
export function ladderTo(most: number): number[] {
  return upTo(31)
    .flatMap((power) => [-1, 0, 1].map((beside) => 2 ** power + beside))
    .filter((count) => count <= most);
}

/** Counts about as large as the number of ranks, where remainders and empty blocks matter. */
export function drawShortCount(dice: Dice, ranks: number): number {
  const multiple = (2 + dice.below(6)) * ranks;
  const any = [ranks, 2 * ranks, 8 * ranks].map((limit) => dice.below(limit + 2));
  return dice.deal('short', [0, 1, 2, ranks - 1, ranks, ranks + 1, multiple, ...any]);
}

/** A count from `least` to `most`, mostly at or beside a landmark or a round number. */
export function drawLongCount(
  dice: Dice,
  ranks: number,
  { most, segments, thresholds }: Landmarks,
  least: number,
): number {
  const between = (low: number, high: number): number => low * (high / low) ** dice.fraction();
  const powerBelow = (base: number, limit: number): number =>
    base ** Math.floor(Math.log(Math.max(1, limit)) / Math.log(base) + 1e-9);
  const beside = (): number => dice.deal('beside', [0, 0, 1, -1]);
  const any = (): number => Math.round(between(least, most));
  const round = (factor: number, base = 2): number =>
    factor * powerBelow(base, Math.min(most, any() * 1.5) / factor) + beside();
  const inSegments = (): number => {
    const segment = dice.pick(segments);
    const free = Math.round(between(Math.max(1, least / segment), most / segment));
    const few = 1 + dice.below(4);
    const times = dice.pick([few, few, free, free, powerBelow(2, free), ranks * few, ranks + 1]);
    return (
      segment * times + dice.pick([beside(), beside(), dice.below(segment), dice.below(ranks)])
    );
  };
  const atThreshold = (): number => {
    // The first count with a new pattern is mostly a round number, or one more.
    const threshold = dice.pick(thresholds) - dice.below(2);
    return threshold * dice.pick([1, 1, 1, 2, 3, ranks]) + beside();
  };
  const ways = [
    any,
    (): number => round(1),
    (): number => round(dice.pick([3, 5, 7, ranks, ranks, 3 * ranks])),
    (): number => round(1 + dice.below(9), 10),
    (): number => most - dice.pick([0, 1, 1, 2, dice.below(most / 2)]),
    segments.length > 0 ? inSegments : any,
    segments.length > 0 ? inSegments : (): number => round(1),
    thresholds.length > 0 ? atThreshold : any,
    thresholds.length > 0 ? atThreshold : (): number => round(ranks),
  ];
  const count = dice.deal('long', ways)();
  return count >= least && count <= most ? count : any();
}

/** Gives a vector collective equal blocks, or ragged ones in one of several ways. */
export function drawSize(
  dice: Dice,
  collective: Collective,
  ranks: number,
  drawCount: () => number,
): Size {
  const count = drawCount();
  if (!COLLECTIVE_TRAITS[collective].vector) return equalBlocks(count);
  const special = dice.pick([0, ranks - 1, dice.below(ranks)]);
  const other = dice.pick([0, 1, drawCount()]);
  const shape = dice.deal<((rank: number) => number) | undefined>('blocks', [
    undefined,
    undefined,
    undefined,
    drawCount,
    () => dice.below(count + 1),
    () => dice.pick([0, count, other]),
    (rank) => (rank === special ? count : other),
    (rank) => (rank === special ? other : count),
    (rank) => Math.max(0, count - Number(rank >= special)),
  ]);
  return shape ? ragged(ranks, shape) : equalBlocks(count);
}

/** Counts from `count` up that a requirement is likely to accept, nearest kinds first. */
export function countsNear(count: number, units: readonly number[]): number[] {
  const reach = Math.max(5 * count, count + 4096);
  const multiples = [...units, ...upTo(27).map((power) => 2 ** power), 10, 100, 1000]
    .map((unit) => Math.max(1, Math.ceil(count / unit)) * unit)
    .sort((a, b) => a - b);
  const next = upTo(32).map((step) => count + step + 1);
  return [...new Set([...next, ...multiples])].filter((each) => each > count && each <= reach);
}
