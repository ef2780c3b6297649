// How a tuned policy does on layouts that it was not tuned on.
import type { RulePolicy } from '../../ucg/selection/policy.js';
import type { SelectorOptions } from '../../ucg/selection/selector.js';
import { counted } from '../../ucs/plural.js';
import { compareCell, picksIn } from '../compare/compare-cell.js';
import { scoreOf, type ComparedCell } from '../compare/comparison.js';
import { lossOf } from '../loss.js';
import type { Setting } from '../sweep/method.js';
import type { Sweep } from '../sweep/sweep.js';
import { defaultLibraryOf, type Trials } from '../sweep/trials.js';
import { formatPercent } from '../words.js';

const MOST_LAYOUTS = 7;

/** A larger layout is checked only if there is no smaller one. */
const CHEAP_RANKS = 1024;

/** The counts half way between a grid's. */
function between(grid: readonly number[]): number[] {
  return grid.slice(1).flatMap((high, index) => {
    const middle = Math.floor((grid[index] + high) / 2);
    return middle > grid[index] ? [middle] : [];
  });
}

/** At most so many of the items, evenly spaced. */
export function spreadOut<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(most, items.length);
  return Array.from(
    { length: count },
    (_, at) => items[Math.floor(((at + 0.5) * items.length) / count)],
  );
}

/** A few of the settings that lie between those of one collective's grid. */
export function settingsBetween(grid: readonly Setting[]): Setting[] {
  const [nodes, ppn] = (['nodes', 'ppn'] as const).map((key) => [
    ...new Set(grid.map((each) => each[key])),
  ]);
  if (between(nodes).length + between(ppn).length === 0) return [];
  const or = (values: number[]): number[] =>
    between(values).length > 0 ? between(values) : values;
  const all = or(nodes).flatMap((count) =>
    or(ppn).map((each) => ({ ...grid[0], nodes: count, ppn: each })),
  );
  const cheap = all.filter((each, index) => index === 0 || each.nodes * each.ppn <= CHEAP_RANKS);
  return spreadOut(cheap, MOST_LAYOUTS);
}

/** `untimed` is a cell where the policy leaves the default for a choice with no time. */
export type Scored = ComparedCell | 'untimed';

/** The default's and the policy's times in a cell, or nothing if the default's is not known. */
export async function scoreCell(
  sweep: Sweep,
  policy: RulePolicy,
  trials: Trials,
  bytes: number,
): Promise<Scored[]> {
  const base = { registry: sweep.registry, library: defaultLibraryOf(sweep.library) };
  const entrants = new Map<string, SelectorOptions>([
    ['default', base],
    ['tuned', { ...base, policy }],
  ]);
  const picks = await picksIn(trials, bytes, entrants);
  if (picks[0].timeUs === Infinity) return [];
  if (picks[1].timeUs === Infinity) return ['untimed'];
  return [await compareCell(trials, bytes, picks)];
}

/** @param how completes "In 12 cells of ..." */
export function describeUnseen(scored: readonly Scored[], how: string): string {
  if (scored.length === 0) return 'There was no other layout to check it on.';
  const cells = scored.filter((each) => each !== 'untimed');
  const untimed = scored.length - cells.length;
  const gap = `It could not be checked in ${counted(untimed, 'cell')} where its pick has no time.`;
  if (cells.length === 0) return gap;
  const [usual, tuned] = [0, 1].map((column) => formatPercent(scoreOf(column, cells).meanLoss));
  const harm = cells.reduce(
    (most, { choices }) => Math.max(most, lossOf(choices[1].timeUs, choices[0].timeUs)),
    0,
  );
  const worst = harm > 0 ? `at worst ${formatPercent(harm)} slower` : 'nowhere slower';
  return `In ${counted(cells.length, 'cell')} of ${how}, it loses ${tuned} to the best on average, and the default ${usual}. It is ${worst} than the default.${untimed > 0 ? ` ${gap}` : ''}`;
}
