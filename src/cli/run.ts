import { LaunchError } from '../launch/failure.js';
import { awaitInForeground } from '../launch/forward-signals.js';
import type { JobOptions, JobPlacement } from '../launch/job-options.js';
import { allFlags, parseCommandLine, type Flags } from '../launch/mpirun/command-line.js';
import { helpText } from '../launch/mpirun/flags.js';
import { readJob, readSimulatedJobs } from '../launch/mpirun/read-job.js';
import { checkOptions, startJob } from '../launch/start-job.js';
import type { TraceSink } from '../trace/trace.js';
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
  const { status, failure } = await awaitInForeground(await startJob(options));
  if (failure !== undefined) tell(failure);
  return status;
}

function checkCombination(flags: Flags): void {
  const isList = flags.values('ranks').some((count) => /^\d+,\d/.test(count));
  if (flags.has('port') && !flags.has('view') && !flags.has('inspect')) {
    throw new UsageError('--port belongs to --view; add --view');
  }
  if (isList && (flags.has('trace') || flags.has('view'))) {
    throw new UsageError('a trace is of one run; give -np a single count');
  }
  if (flags.has('platform')) return;
  const [use] = [...flags.all('compute'), ...flags.all('plot')];
  const needy = use?.spelling ?? (isList && 'a list of rank counts');
  if (needy) throw new UsageError(`${needy} needs simulated time; add --platform ethernet`);
}

async function simulate(
  jobs: readonly JobOptions[],
  flags: Flags,
  sink?: TraceSink,
): Promise<number> {
  const { runSimulated } = await import('./run-simulated.js');
  return runSimulated(jobs, flags, tell, sink);
}

async function start(jobs: readonly JobOptions[], flags: Flags): Promise<number> {
  const isSimulated = flags.has('platform');
  if (!flags.has('trace') && !flags.has('view')) {
    return isSimulated ? simulate(jobs, flags) : run(jobs[0]);
  }
  const { runTraced, withTracer } = await import('./run-traced.js');
  return runTraced(jobs[0], flags, tell, (sink) =>
    isSimulated ? simulate(jobs, flags, sink) : withTracer(jobs[0], run, sink),
  );
}

export async function main(args: string[]): Promise<number> {
  const segments = parseCommandLine(args);
  const flags = allFlags(segments);
  if (flags.has('help') || flags.has('version')) {
    console.log(flags.has('help') ? helpText() : VERSION);
    return 0;
  }
  checkCombination(flags);
  const jobs = flags.has('platform')
    ? readSimulatedJobs(segments, process.env, printWarning)
    : [readJob(segments, process.env, printWarning)];
  if (
    flags.lists('display', ['map', 'bindings', 'bind']) ||
    flags.has('dryRun') ||
    flags.has('displayMap')
  ) {
    for (const { placement } of jobs) console.log(await formatMap(placement, flags.has('json')));
  }
  if (flags.has('dryRun')) return checkOptions(jobs[0]).then(() => 0);
  if (segments.some(({ argv }) => argv.length === 0)) {
    const example = flags.has('trace') ? '--trace trace.json program.ts' : 'program.ts';
    throw new UsageError(`no program given; write ucg run -np 4 ${example}`);
  }
  try {
    return await start(jobs, flags);
  } catch (error) {
    if (!(error instanceof LaunchError)) throw error;
    tell(error.message);
    return error.exitStatus;
  }
}
