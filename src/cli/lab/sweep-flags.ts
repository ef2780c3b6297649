import { homedir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { loadPlatform } from '../../files/load-platform.js';
import { DEFAULT_GRID, doubling } from '../../lab/sweep/grid.js';
import type { SweepOptions } from '../../lab/sweep/sweep.js';
import { loadAlgorithms } from '../../files/load-algorithms.js';
import { DEFAULT_SOCKETS } from '../../ucg/cluster.js';
import type { ParameterValues } from '../../ucg/parameters.js';
import { printWarning } from '../../ucs/log.js';
import {
  collect,
  integerFlag,
  sizeFlag,
  withAlgorithmsFlag,
  withLibraryFlag,
  withParameterFlag,
} from '../flags.js';
import { withProgress } from '../progress.js';
import { disturbanceOf, withModelFlags, type ModelFlags } from './scenario-flags.js';

type Shared = 'nodes' | 'ppn' | 'sockets' | 'bytes' | 'degrees' | 'real' | 'measured' | 'library';

export interface SweepFlags extends ModelFlags, Pick<SweepOptions, Shared> {
  readonly algorithms?: string[];
  readonly param?: ParameterValues;
  readonly out?: string;
  readonly json?: boolean;
}

/** Reads `2,6,8`. An item such as `8-1m` doubles from its one end to the other. */
function listFlag(readOne: (text: string) => number): (text: string) => number[] {
  return (text) =>
    text.split(',').flatMap((item) => {
      const ends = item.split(/-|:|\.\./).map((end) => readOne(end.trim()));
      if (ends.length > 2 || ends[0] > ends[1]) {
        throw new InvalidArgumentError('Give a range from its lower end to its upper, as in 8-64.');
      }
      return doubling(ends[0], ends[ends.length - 1]);
    });
}

type Layouts = Pick<SweepOptions, 'nodes' | 'ppn'>;

/** @param usual the layouts that the help gives as the default */
export function withGridFlags(command: Command, usual: Layouts): Command {
  const { nodes = 'all', ppn = 'all' } = usual;
  const counts = listFlag(integerFlag(1));
  return command
    .option('--nodes <list>', `node counts, such as 4,6,8 or 2-64 (default: ${nodes})`, counts)
    .option('--ppn <list>', `ranks on each node (default: ${ppn})`, counts)
    .option('--sockets <n>', 'sockets on each node; 0 is unbound', integerFlag(0), DEFAULT_SOCKETS)
    .option('--bytes <list>', 'sizes; a range doubles (default: 8-4m)', listFlag(sizeFlag));
}

export function withMeasuredFlags(command: Command, usual: Layouts = {}): Command {
  const help =
    'take times from a CSV, OSU or ucg bench file, or a folder; the grid is then its own';
  return withAlgorithmsFlag(
    withLibraryFlag(withGridFlags(command, usual).option('--measured <path>', help, collect)),
  );
}

export function withSweepFlags(command: Command, usual: Layouts = DEFAULT_GRID): Command {
  withMeasuredFlags(command, usual)
    .option(
      '--degrees <list|none>',
      `tree degrees to try (default: ${DEFAULT_GRID.degrees})`,
      (text) => (text === 'none' ? [] : listFlag(integerFlag(2))(text)),
    )
    .option('--real', 'time real processes here, on a smaller default grid: 2 nodes, ppn 1,2');
  return withModelFlags(withParameterFlag(command));
}

export async function readSweep(flags: SweepFlags): Promise<SweepOptions> {
  const { nodes, ppn, sockets, bytes, degrees, real, measured, library } = flags;
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return {
    ...{ nodes, ppn, sockets, bytes, degrees, real, measured, library },
    ...disturbanceOf(flags),
    parameters: flags.param,
    platform: flags.platform === undefined ? undefined : await loadPlatform(flags.platform),
    algorithms: await loadAlgorithms(flags.algorithms ?? []),
    modules: flags.algorithms,
    journalFolder: join(cache, 'ucg-emu', 'sweeps'),
  };
}

type Listeners = Required<Pick<SweepOptions, 'onProgress' | 'warn' | 'inform'>>;

/** Shows a sweep's progress, warnings and news on standard error. */
export function watchSweep<Result>(
  work: (listeners: Listeners) => Promise<Result>,
): Promise<Result> {
  return withProgress((onProgress, clear) => {
    const printing =
      (print: (text: string) => void) =>
      (text: string): void => {
        clear();
        print(text);
      };
    const inform = printing((news) => console.error('%s', news));
    return work({ onProgress, warn: printing(printWarning), inform });
  });
}
