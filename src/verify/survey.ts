// Reads an algorithm's segment sizes and thresholds off its own messages, at rising counts.
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { USUAL_ELEMENT_SIZE } from './case.js';
import { mix, type Dice } from './dice.js';
import type { Examiner } from './examiner.js';
import { equalBlocks, type Landmarks } from './sizes.js';
import type { Trial } from './trial.js';

const LONGEST_BYTES = 64 * 2 ** 20;
/** All the blocks together stay below this, so that their sum fits a control value. */
const MOST_BYTES_IN_ALL = 2 ** 30;
/** A rank alone sends nothing, so its steps do not show what a long message costs its code. */
const MOST_ELEMENTS_ALONE = 2 ** 16;
/** From one count to the next. It is no round number, so that lengths recur only by design. */
const GROWTH = 4.3;
/** Whatever the allowance, a long message may take so many times the steps of a short one. */
const LEAST_STRETCH = 4;

/** What an algorithm does at one count. */
interface Rung {
  readonly count: number;
  /** The steps of an average rank. */
  readonly weight: number;
  readonly pattern: number;
  readonly lengths: readonly number[];
}

export interface Survey extends Landmarks {
  /** Whether longer messages would take more steps than were allowed. */
  readonly limited: boolean;
}

function rungAt(examiner: Examiner, setting: Trial, count: number): Rung | undefined {
  const admitted = examiner.admit({ ...setting, ...equalBlocks(count) }, true);
  if (admitted === undefined) return undefined;
  const scripts = examiner.sketch(admitted);
  const [root, other = root] = scripts;
  return {
    count: admitted.trial.count as number,
    weight: 1 + other.weight + (root.weight - other.weight) / setting.ranks,
    pattern: mix(root.pattern, other.pattern),
    lengths: scripts.flatMap(({ lengths }) => [...lengths]),
  };
}

/** The first count after `low` that has another pattern, or one near it. */
function bisect(examiner: Examiner, setting: Trial, low: Rung, high: Rung): number {
  while (high.count - low.count > 1) {
    const middle = rungAt(examiner, setting, Math.floor((low.count + high.count) / 2));
    if (middle === undefined || middle.count >= high.count) break;
    if (middle.pattern === low.pattern) low = middle;
    else high = middle;
  }
  return high.count;
}

/** Climbs to `top`, or as far as the allowance for one rank lasts. */
function climb(
  examiner: Examiner,
  setting: Trial,
  top: number,
  allowance: number,
): { rungs: Rung[]; most: number; limited: boolean } {
  const counts = [top];
  while (counts[0] > 2 * GROWTH) counts.unshift(Math.floor(counts[0] / GROWTH));
  const rungs: Rung[] = [];
  for (const count of counts) {
    const rung = rungAt(examiner, setting, count);
    if (rung === undefined) continue;
    const below = rungs.at(-1) ?? rung;
    const room = Math.max(allowance, LEAST_STRETCH * (rungs[0] ?? rung).weight) / rung.weight;
    rungs.push(rung);
    const growing = rung.weight > 2 * below.weight;
    if (room < 1 || (growing && room < GROWTH && count * room < top)) {
      return { rungs, most: Math.max(below.count, Math.floor(count * room)), limited: true };
    }
  }
  // A requirement may have ruled out the next rung, but not all that lies below it.
  const most = Math.min(top, Math.ceil((rungs.at(-1)?.count ?? 0) * GROWTH));
  return { rungs, most, limited: false };
}

/** @param allowance the steps that all ranks together may take in one trial */
export function survey(
  examiner: Examiner,
  dice: Dice,
  setting: Trial,
  allowance: number,
): Survey | undefined {
  if (examiner.isHopeless(setting)) return undefined;
  const { ranks, elementSize = USUAL_ELEMENT_SIZE } = setting;
  const blocks = COLLECTIVE_TRAITS[examiner.algorithm.collective].vector ? ranks : 1;
  const longest = Math.ceil(Math.min(LONGEST_BYTES, MOST_BYTES_IN_ALL / blocks) / elementSize);
  const top = Math.min(longest, ranks === 1 ? MOST_ELEMENTS_ALONE : Infinity) + 1;
  const { rungs, most, limited } = climb(examiner, setting, top, allowance / ranks);
  if (rungs.length === 0) return undefined;

  const pairs = rungs.slice(1).map((high, index) => ({ low: rungs[index], high }));
  const segments = pairs.flatMap(({ low, high }) =>
    high.lengths.filter((length) => length > 1 && length < most && low.lengths.includes(length)),
  );
  // Where the messages first multiply, one segment ends. Any later change may be a threshold.
  const changes = pairs.filter(({ low, high }) => low.pattern !== high.pattern);
  const cheap = changes.filter(({ high }, index) => index === 0 || high.weight * 20 < allowance);
  const probed = new Set(cheap.length > 0 ? [cheap[0], dice.pick(cheap)] : []);
  const named = [...examiner.numbers, ...Object.values(setting.parameters ?? {})];
  const thresholds = [
    ...[...probed].map(({ low, high }) => bisect(examiner, setting, low, high)),
    ...(named.length > 0 ? [1, 1, elementSize, elementSize] : []).map((unit) =>
      Math.ceil(dice.pick(named) / unit),
    ),
  ].filter((count) => count > 2 && count <= most);
  return { most, limited, segments: [...new Set(segments)], thresholds };
}
