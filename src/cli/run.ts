import { LaunchError } from '../launch/failure.js';
import { awaitInForeground } from '../launch/forward-signals.js';
import type { JobOptions, JobPlacement } from '../launch/job-options.js';
import { allFlags, parseCommandLine } from '../launch/mpirun/command-line.js';
import { helpText } from '../launch/mpirun/flags.js';
import { readJob } from '../launch/mpirun/read-job.js';
import { checkOptions, startJob } from '../launch/start-job.js';
import { UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { VERSION } from '../ucs/version.js';

const tell = (message: string): void => console.error('ucg: %s', message);

async function formatMap({ hosts, socketOf }: JobPlacement, json: boolean): Promise<string> {
  if (json) return JSON.stringify({ hosts, socketOf });
  const { formatTable } = await import('./table.js');
  const rows = hosts.map((host, rank) => [rank, host, socketOf[rank] ?? 'unbound']);
  return formatTable(['rank', 'host', 'socket'], rows);
}

async function run(options: JobOptions): Promise<number> {
  try {
    const { status, failure } = await awaitInForeground(await startJob(options));
    if (failure !== undefined) tell(failure);
    return status;
  } catch (error) {
    if (!(error instanceof LaunchError)) throw error;
    tell(error.message);
    return error.exitStatus;
  }
}

export async function main(args: string[]): Promise<number> {
  const segments = parseCommandLine(args);
  const flags = allFlags(segments);
  if (flags.has('help') || flags.has('version')) {
    console.log(flags.has('help') ? helpText() : VERSION);
    return 0;
  }
  const options = readJob(segments, process.env, printWarning);
  if (flags.has('dryRun') || flags.has('displayMap')) {
    console.log(await formatMap(options.placement, flags.has('json')));
  }
  if (flags.has('dryRun')) return checkOptions(options).then(() => 0);
  if (options.programs.some(({ argv }) => argv.length === 0)) {
    const example = flags.has('trace') ? '--trace trace.json program.ts' : 'program.ts';
    throw new UsageError(`no program given; write ucg run -np 4 ${example}`);
  }
  if (!flags.has('trace') && !flags.has('view') && !flags.has('port')) return run(options);
  return (await import('./run-traced.js')).runTraced(options, flags, run, tell);
}
