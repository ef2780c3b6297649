import { Option, type Command } from 'commander';
import { MeasureJob } from '../lab/bench/measure-job.js';
import { BENCH_TYPES, UCP_BENCHMARKS } from '../lab/bench/requests.js';
import { CALL_NAMES } from '../ucg/collectives.js';
import { planBench, sizeRangeFlag, type BenchFlags } from './bench/bench-plan.js';
import { BenchReport, type BenchResult } from './bench/bench-report.js';
import {
  integerFlag,
  loadEngine,
  newCommand,
  parseArguments,
  withClusterFlags,
  withEngineFlags,
} from './flags.js';

function benchCommand(): Command {
  const command = newCommand('bench', 'Time a collective, or UCP itself, on real processes.')
    .argument('<benchmark>', [...CALL_NAMES, ...UCP_BENCHMARKS].join(', '))
    .option('-n, --np <n>', 'ranks in all (default: 2)', integerFlag(1))
    .addOption(
      new Option('--ranks <n>', 'the same as --np').argParser(integerFlag(1)).conflicts('np'),
    );
  withClusterFlags(command, 1, 2)
    .option('-m, --message-size <[min:]max>', 'sizes, doubling (default: to 1m)', sizeRangeFlag)
    .addOption(
      new Option('--bytes <size>', 'one size only').argParser((size) =>
        sizeRangeFlag(`${size}:${size}`),
      ),
    )
    .option('-i, --iterations <n>', 'timed calls (default: 1000; 100 above 8k)', integerFlag(1))
    .option(
      '--warmup <n>',
      'untimed calls first; also -x N (default: 200; 10 above 8k)',
      integerFlag(0),
    )
    .option('-f, --full', 'add the least and greatest time over the ranks')
    .option('-c, --validation', 'check the data')
    .addOption(new Option('-T, --type <type>', 'element type').choices(Object.keys(BENCH_TYPES)))
    .option('--algorithm <id|name|all>', 'this algorithm, or all of them side by side')
    .option('--script <file>', 'write a script that runs the OSU benchmarks on a cluster instead');
  return withEngineFlags(command)
    .addOption(new Option('--csv', 'print CSV').conflicts('json'))
    .option('--json', 'print JSON');
}

/** Takes mpirun's `-np`, and tells OSU's `-x 200` from mpirun's `-x NAME=VALUE`. */
function respell(args: string[]): string[] {
  return args.map((word, index) => {
    if (word === '-x' && /^\d+$/.test(args[index + 1])) return '--warmup';
    return word === '-np' ? '--np' : word.replace(/^-x(\d+)$/, '--warmup=$1');
  });
}

export async function main(args: string[]): Promise<number> {
  if (args.some((word) => /^--script(=|$)/.test(word))) {
    return (await import('./bench/bench-script.js')).writeScript(respell(args));
  }
  const command = benchCommand();
  if (!parseArguments(command, respell(args))) return 0;
  const flags = command.opts<BenchFlags>();
  const loaded = await loadEngine(flags);
  // The ranks learn of the library as those of any job do.
  const component = loaded.library === 'ompi' && { OMPI_MCA_coll: 'tuned,basic' };
  const engine = { ...loaded, env: { ...loaded.env, ...component } };
  const plan = planBench(command, engine);
  const report = new BenchReport(plan, flags);
  const { algorithms, policy, strict } = flags;
  const job = await MeasureJob.start({
    ...plan.cluster,
    env: engine.env,
    algorithms,
    policy,
    strict,
  });
  let valid = true;
  try {
    report.begin();
    for (const row of plan.rows) {
      const results: (BenchResult | undefined)[] = [];
      for (const cell of row.cells)
        results.push(cell && { ...cell, ...(await job.measure(cell.request)) });
      valid &&= results.every((result) => result?.valid !== false);
      report.addRow(row.bytes, results);
    }
  } finally {
    await job.close();
  }
  report.end();
  return valid ? 0 : 1;
}
