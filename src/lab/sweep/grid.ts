import { situationIn } from '../../sim/scenario.js';
import { checkInteger } from '../../ucg/cluster.js';
import { parseCallName, type CallName } from '../../ucg/collectives.js';
import { UsageError } from '../../ucs/errors.js';
import type { Setting } from './method.js';

/** Every combination of the lists is tried. Of measured times, they pick a part. */
export interface GridOptions {
  readonly collectives?: readonly CallName[];
  readonly nodes?: readonly number[];
  readonly ppn?: readonly number[];
  readonly sockets?: number;
  readonly bytes?: readonly number[];
  /** The values to try for each tree degree. An empty list keeps the defaults. */
  readonly degrees?: readonly number[];
}

/** A setting, and the sizes to try in it, rising. */
export interface GridRow {
  readonly setting: Setting;
  readonly sizes: readonly number[];
}

/** `from`, twice that, and so on up to `to`. */
export function doubling(from: number, to: number): number[] {
  return from >= to ? [to] : [from, ...doubling(Math.max(1, 2 * from), to)];
}

export const DEFAULT_GRID = {
  collectives: ['allreduce'],
  nodes: [2, 4, 8, 16],
  ppn: [1, 4, 16],
  bytes: doubling(8, 4 * 1024 * 1024),
  degrees: [2, 4, 8, 16, 32],
} as const;

/** Algorithms rank differently where a count is no power of two, so rules need both kinds. */
export const TUNING_LAYOUTS = { nodes: [2, 3, 4, 6, 8, 12, 16], ppn: [1, 2, 4, 6, 12, 16] };

/** Real runs are slower, and have only this machine's cores. */
export const REAL_GRID = {
  ...DEFAULT_GRID,
  nodes: [2],
  ppn: [1, 2],
  bytes: doubling(16, 1024 * 1024).filter((_, index) => index % 2 === 0),
  degrees: [2, 4, 8],
};

/** The lists that were given, checked, rising and without repeats. */
export function checkGrid(options: GridOptions): GridOptions {
  const { collectives, nodes, ppn, bytes, degrees, sockets } = options;
  const names = collectives && listOf('collectives', collectives).map(parseCallName);
  return {
    sockets,
    ...(names && { collectives: [...new Set(names)] }),
    ...(nodes !== undefined && { nodes: rising('nodes', nodes, 1) }),
    ...(ppn !== undefined && { ppn: rising('ppn', ppn, 1) }),
    ...(bytes !== undefined && { bytes: rising('bytes', bytes, 0) }),
    ...(degrees && { degrees: degrees.length === 0 ? [] : rising('degrees', degrees, 2) }),
  };
}

export function rowsOf(grid: Required<Omit<GridOptions, 'sockets'>> & GridOptions): GridRow[] {
  const { sockets } = grid;
  const settings = grid.collectives.flatMap((collective) =>
    grid.nodes.flatMap((nodes) => grid.ppn.map((ppn) => ({ collective, nodes, ppn, sockets }))),
  );
  // Refuse a bad layout now, not after all those before it.
  settings.forEach(situationIn);
  return settings.map((setting) => ({
    setting,
    sizes: setting.collective === 'barrier' ? [0] : grid.bytes,
  }));
}

function listOf<Item>(name: string, values: readonly Item[]): readonly Item[] {
  if (Array.isArray(values) && values.length > 0) return values;
  throw new UsageError(`${name} must be a list with at least one value`);
}

function rising(name: string, values: readonly number[], least: number): number[] {
  listOf(name, values).forEach((value) => checkInteger(`each of ${name}`, value, least));
  return [...new Set(values)].sort((a, b) => a - b);
}
