// `ucg run --platform`: all the ranks in this process, in simulated time.
import type { CompiledProgram } from '../files/compile-program.js';
import { loadAlgorithms } from '../files/load-algorithms.js';
import { loadPlatform } from '../files/load-platform.js';
import { checkWritable, writeTextFile } from '../files/write-text.js';
import { findProgram, findWorkingDirectory } from '../launch/find-program.js';
import type { JobOptions } from '../launch/job-options.js';
import type { Flags } from '../launch/mpirun/command-line.js';
import { JobOutput } from '../launch/output.js';
import { policyFrom } from '../mpi/policy-option.js';
import { scalingOf } from '../testing/simulation/scaling.js';
import { loadProgram, runCopies, type ProgramJob } from '../testing/program/run-program.js';
import { exitStatusOf, RankError } from '../testing/rank-error.js';
import type { JobRun } from '../testing/run-job.js';
import type { ComputeMode } from '../testing/simulation/simulation.js';
import type { TraceSink } from '../trace/trace.js';
import { builtInRegistry } from '../ucg/registry.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { describeRun, scalingTable, type TimedRun } from './scaling.js';

/** Compiling hot code can hold one rank up for about this long. */
const NOISE_US = 20_000;
const SPANS_IN_UPDATE = 50_000;

type Common = Omit<ProgramJob, 'onOutput'>;

function checkFlags(jobs: readonly JobOptions[], flags: Flags): void {
  if (flags.has('inspect')) {
    throw new UsageError('--inspect needs ranks that are processes; leave --platform out');
  }
  const picture = flags.text('plot');
  if (picture === undefined) return;
  if (!/\.svg$/i.test(picture)) {
    throw new UsageError(
      `the picture is SVG, and ${picture} is not named so; write --plot speed-up.svg`,
    );
  }
  if (jobs.length === 1) throw new UsageError('--plot compares rank counts; write -np 1,2,4,8');
  checkWritable(picture, 'picture');
}

/** Loads what all the runs share. Paths are the launcher's, so this comes before `--wdir`. */
async function commonOptions(job: JobOptions, flags: Flags): Promise<Common> {
  const [{ argv, env }] = job.programs;
  const algorithms = await loadAlgorithms(job.algorithms ?? []);
  const { policy, warnings } = await policyFrom(job.policy, builtInRegistry.with(algorithms));
  warnings.forEach(printWarning);
  return {
    platform: await loadPlatform(flags.text('platform') as string),
    compute: (flags.text('compute') ?? 'measured') as ComputeMode,
    algorithms,
    policy,
    strict: job.strict,
    werror: job.werror,
    watchAll: job.watchAll,
    env: { ...job.env, ...env },
    args: argv.slice(1),
    command: argv.join(' '),
    timeoutMs: job.timeoutSeconds ? Math.ceil(1000 * job.timeoutSeconds) : undefined,
    untraced: true,
    log: (line) => console.error('%s', line.replace(/^\[ucg\] WARN/, 'ucg: warning:')),
  };
}

function describeFailure({ error, wrongCalls }: JobRun): string {
  if (wrongCalls.length > 0) return wrongCalls.join('\n  ');
  const { message, stack, cause } = error as Error;
  if (!(error instanceof RankError) || cause instanceof UcxError) return message;
  // The program's own error comes with its own frames, and none of ours.
  const frames = (stack ?? '').split('\n').filter((line) => /^ +at /.test(line));
  const ours = frames.findIndex((line) => /\bucg-program\.js|\bevaluate\b/.test(line));
  return [message, ...frames.slice(0, ours < 0 ? undefined : ours)].join('\n');
}

function placed({ placement }: JobOptions): Pick<Common, 'placement'> {
  return { placement: { node: placement.hosts, socket: placement.socketOf } };
}

/** With `--json`, what the ranks print goes into the JSON. */
async function runOnce(
  program: CompiledProgram,
  job: JobOptions,
  options: Common,
  printed: string[] | undefined,
): Promise<JobRun> {
  const output = new JobOutput(job, () => undefined);
  const run = await runCopies(program, {
    ...options,
    ...placed(job),
    onOutput(text, rank, stream) {
      if (printed && stream === 'stdout') printed[rank] += text;
      else output.take(rank, stream, Buffer.from(text));
    },
  });
  await output.flushed();
  return run;
}

/** Cold code is slow, and the first run would make all the others look faster than they are. */
async function rehearse(
  program: CompiledProgram,
  jobs: readonly JobOptions[],
  options: Common,
): Promise<void> {
  const parallel = jobs.find(({ placement }) => placement.hosts.length > 1);
  if (jobs.length === 1 || parallel === undefined) return;
  const ignore = (): void => undefined;
  await runCopies(program, { ...options, ...placed(parallel), log: ignore, onOutput: ignore });
}

function passOn({ timeline }: JobRun, sink: TraceSink): void {
  if (timeline === undefined) return;
  const { spans, outcome } = timeline;
  const open = outcome.truncated ? [] : spans.filter(({ end }) => end === undefined);
  const ended = spans.filter(({ end }) => end !== undefined);
  // All of them at once could be too long for a string.
  while (ended.length > SPANS_IN_UPDATE) {
    sink({ ended: ended.splice(0, SPANS_IN_UPDATE), open: [], outcome: { time: outcome.time } });
  }
  sink({ ended, open, outcome });
}

/**
 * Runs the program once for each of the jobs, and gives the exit status.
 *
 * @param sink takes the trace of a single job
 */
export async function runSimulated(
  jobs: readonly JobOptions[],
  flags: Flags,
  tell: (message: string) => void,
  sink?: TraceSink,
): Promise<number> {
  checkFlags(jobs, flags);
  const [{ programs, env = {}, stdinRank }] = jobs;
  const [home, cwd] = [process.cwd(), findWorkingDirectory(programs[0].cwd)];
  const common = await commonOptions(jobs[0], flags);
  const options = { ...common, spans: sink !== undefined, ...(jobs.length === 1 && { stdinRank }) };
  const runs: TimedRun[] = [];
  process.chdir(cwd);
  const program = await loadProgram(findProgram(programs[0].argv[0], cwd, env));
  if (common.compute === 'measured') await rehearse(program, jobs, common);
  for (const job of jobs) {
    const { hosts } = job.placement;
    const stdout = flags.has('json') ? hosts.map(() => '') : undefined;
    const run = await runOnce(program, job, options, stdout);
    if (sink) passOn(run, sink);
    if (run.error) {
      if (runs.length > 0 && !stdout) console.log(scalingTable(scalingOf(runs)));
      tell(`${jobs.length > 1 ? `with -np ${hosts.length}: ` : ''}${describeFailure(run)}`);
      return exitStatusOf(run.error);
    }
    const { timeUs = 0, waitingShare = 0, ranks } = run;
    runs.push({ ranks, nodes: new Set(hosts).size, timeUs, waitingShare, stdout });
  }
  process.chdir(home);

  const [platform, { compute }] = [flags.text('platform') as string, common];
  const rows = scalingOf(runs);
  const setting = `simulated on ${platform}, with computing as ${compute}`;
  if (flags.has('json')) console.log(JSON.stringify({ platform, compute, runs: rows }));
  else if (rows.length > 1) console.log(`${scalingTable(rows)}\nTimes are ${setting}.`);
  else tell(`${describeRun(rows[0])} (${setting})`);
  if (compute === 'measured' && rows.length > 1 && rows.some(({ timeUs }) => timeUs < NOISE_US)) {
    const remedy = 'give the ranks more work, or use world.compute() and --compute declared';
    tell(`measured times under ${NOISE_US / 1000} ms vary much from run to run; ${remedy}`);
  }
  const picture = flags.text('plot');
  if (picture !== undefined) {
    const { speedUpSvg } = await import('./speed-up-picture.js');
    writeTextFile(
      picture,
      'picture',
      speedUpSvg(programs[0].argv.join(' '), `Times are ${setting}.`, rows),
    );
  }
  return 0;
}
