import { InvalidArgumentError, type Command } from 'commander';
import { loadPlatform } from '../../lab/load-platform.js';
import { DEFAULT_GRID, doubling, type SweepOptions } from '../../lab/sweep/sweep.js';
import { loadAlgorithms } from '../../files/load-algorithms.js';
import { DEFAULT_SOCKETS } from '../../ucg/cluster.js';
import { printWarning } from '../../ucs/log.js';
import { integerFlag, sizeFlag, withAlgorithmsFlag } from '../flags.js';
import { disturbanceOf, withModelFlags, type ModelFlags } from './scenario-flags.js';

export interface SweepFlags
  extends
    ModelFlags,
    Pick<SweepOptions, 'nodes' | 'ppn' | 'sockets' | 'bytes' | 'degrees' | 'real'> {
  readonly algorithms?: string[];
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

export function withSweepFlags(command: Command): Command {
  const { nodes, ppn, degrees } = DEFAULT_GRID;
  const counts = listFlag(integerFlag(1));
  command
    .option('--nodes <list>', `node counts, such as 4,6,8 or 2-64 (default: ${nodes})`, counts)
    .option('--ppn <list>', `ranks on each node (default: ${ppn})`, counts)
    .option('--sockets <n>', 'sockets on each node; 0 is unbound', integerFlag(0), DEFAULT_SOCKETS)
    .option('--bytes <list>', 'sizes; a range doubles (default: 8-4m)', listFlag(sizeFlag))
    .option('--degrees <list|none>', `tree degrees to try (default: ${degrees})`, (text) =>
      text === 'none' ? [] : listFlag(integerFlag(2))(text),
    )
    .option('--real', 'time real processes here, on a smaller default grid: 2 nodes, ppn 1,2');
  return withAlgorithmsFlag(withModelFlags(command));
}

export async function readSweep(flags: SweepFlags): Promise<SweepOptions> {
  const { nodes, ppn, sockets, bytes, degrees, real } = flags;
  return {
    ...{ nodes, ppn, sockets, bytes, degrees, real },
    ...disturbanceOf(flags),
    platform: flags.platform === undefined ? undefined : await loadPlatform(flags.platform),
    algorithms: await loadAlgorithms(flags.algorithms ?? []),
    modules: flags.algorithms,
    warn: printWarning,
  };
}
