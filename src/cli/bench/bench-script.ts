import { checkWritable, writeTextFile } from '../../files/write-text.js';
import { osuScript } from '../../lab/bench/osu-script.js';
import { checkGrid, DEFAULT_GRID, doubling, rowsOf, TUNING_LAYOUTS } from '../../lab/sweep/grid.js';
import { checkParameterNames } from '../../ucg/chosen-parameters.js';
import { parseCallName } from '../../ucg/collectives.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { UsageError } from '../../ucs/errors.js';
import {
  integerFlag,
  newCommand,
  parseArguments,
  withLibraryFlag,
  withParameterFlag,
} from '../flags.js';
import { withGridFlags, type SweepFlags } from '../lab/sweep-flags.js';
import { sizeRangeFlag, type BenchFlags } from './bench-plan.js';

interface Flags
  extends SweepFlags, Pick<BenchFlags, 'messageSize' | 'iterations' | 'warmup' | 'algorithm'> {
  readonly script: string;
}

/** `ucg bench --script`, which takes lists where `ucg bench` takes one layout. */
export function writeScript(args: string[]): number {
  const command = newCommand(
    'bench --script',
    'Write a script that runs the OSU benchmarks on a cluster.',
  )
    .argument('<collective...>')
    .option('--script <file>', 'the script to write');
  withParameterFlag(withLibraryFlag(withGridFlags(command, TUNING_LAYOUTS)))
    .option('-m, --message-size <[min:]max>', 'the same as --bytes MIN-MAX', sizeRangeFlag)
    .option('-i, --iterations <n>', "timed calls (default: the benchmarks' own)", integerFlag(1))
    .option('--warmup <n>', 'untimed calls first', integerFlag(0))
    .option('--algorithm <id|name|all>', 'this algorithm beside the default (default: all)');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<Flags>();
  const { script, library = 'ucg', param: parameters, messageSize: range } = flags;
  if (library === 'all')
    throw new UsageError('a script is for one MPI; give --library ucg or ompi');
  checkParameterNames(builtInRegistry.all, parameters);
  checkWritable(script, 'script');
  const usual = DEFAULT_GRID.bytes;
  const bytes = range
    ? doubling(range.least ?? usual[0], range.most ?? Math.max(...usual))
    : flags.bytes;
  const grid = checkGrid({ ...flags, bytes, collectives: command.args.map(parseCallName) });
  const rows = rowsOf({ ...DEFAULT_GRID, ...TUNING_LAYOUTS, ...grid });
  writeTextFile(script, 'script', osuScript({ ...flags, rows, library, parameters }));
  console.log(
    `Wrote ${script}. Run it with sh on the cluster, and give the folder that it fills to --measured.`,
  );
  return 0;
}
