import { describeMistakes } from '../mpi/diagnosis/mistake.js';
import type { UnreceivedMessage } from '../mpi/diagnosis/rank-state.js';
import { DeadlockError, MismatchError } from '../mpi/diagnosis/supervisor.js';
import { clearTimeout, nextTurn, setTimeout } from '../mpi/real-timers.js';
import { messageOf, UcxError, UsageError } from '../ucs/errors.js';
import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { Status } from '../ucs/status.js';
import { Faults } from './faults.js';
import { InProcessJob, type Ranks } from './in-process-job.js';
import { RankError } from './rank-error.js';
import { setUp, type RunOptions } from './run-options.js';
import { TimelineRecorder, type Timeline } from './timeline.js';
import { recordInto, type Trace } from './trace.js';

export interface JobOptions extends RunOptions {
  /** Whether to record a timeline, and the command that its header names. */
  readonly spans?: boolean;
  readonly command?: string;
  /** Leaves `trace` empty, for a long run that has no use for it. */
  readonly untraced?: boolean;
}

export interface JobReport {
  readonly trace: Trace;
  /** The messages that no call took: the first 1,000 at each rank. */
  readonly unreceived: UnreceivedMessage[];
  /** The program's silent mistakes, such as a missing `await`: a line for each place. */
  readonly warnings: string[];
  /** On a platform: the simulated time from `init` until the last rank came to `finalize`. */
  readonly timeUs?: number;
}

export interface JobRun extends JobReport {
  readonly ranks: number;
  /** What ended the run, if it failed. */
  readonly error?: Error;
  /** If that was a wrong call: a line for each place, with the ranks that went wrong there. */
  readonly wrongCalls: string[];
  /** On a platform: the share of the ranks' time in which they did not compute. */
  readonly waitingShare?: number;
  readonly timeline?: Timeline;
}

export function isVerdict(error: unknown): error is UcxError {
  return error instanceof MismatchError || error instanceof DeadlockError;
}

/** What the public functions give of a run that went well. */
export function reportOf({ trace, unreceived, warnings, timeUs }: JobRun): JobReport {
  return { trace, unreceived, warnings, ...(timeUs !== undefined && { timeUs }) };
}

function startTimeout(job: InProcessJob, milliseconds: number): ReturnType<typeof setTimeout> {
  const expire = async (): Promise<void> => {
    const report = await job.watchdog.describe(`the run did not end within ${milliseconds} ms`);
    job.fail(new UcxError(Status.TIMED_OUT, report));
  };
  return setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER_MS));
}

/** Runs the ranks to the job's end, good or bad. Only wrong options make it reject. */
export async function runJob(options: JobOptions, ranks: Ranks): Promise<JobRun> {
  const setup = await setUp(options);
  const { simulation } = setup;
  const recorder = options.spans ? new TimelineRecorder(setup, options.command) : undefined;
  const job = new InProcessJob(setup, ranks);
  const trace: Trace = { messages: [], collectives: [] };
  const faults = new Faults(job);
  const timeout = options.timeoutMs && startTimeout(job, options.timeoutMs);
  let error: Error | undefined;
  try {
    await job.run(() => {
      job.runtimes.forEach((runtime, rank) => {
        if (!options.untraced) recordInto(trace, runtime, simulation?.clocks[rank]);
        recorder?.follow(runtime);
      });
      for (const warning of setup.warnings) job.runtimes[0].engine.warnOnce(warning);
      for (const fault of options.faults ?? []) faults.inject(fault);
    });
    faults.warnOfUnused();
  } catch (thrown) {
    error = thrown as Error;
  }
  clearTimeout(timeout);
  faults.stop();

  const warnings = describeMistakes(job.warnings);
  const hasFailed = error !== undefined;
  if (options.werror && !hasFailed && warnings.length > 0) {
    const cause = new UsageError(`warnings count as errors: ${warnings.join('\n')}`);
    error = new RankError(job.warnings[0].rank, cause);
  } else {
    warnings.forEach((warning) => job.warn(warning));
  }
  // Before the calls are failed, so that those which hung show as such.
  const timeline = recorder?.end(error);
  const timing = simulation && { timeUs: simulation.timeUs, waitingShare: simulation.waitingShare };
  simulation?.stop();
  if (hasFailed) {
    const ended = new UcxError(Status.CANCELED, `the run has ended: ${messageOf(error)}`);
    await job.release(isVerdict(error) ? error : ended);
  }
  await job.close();
  setup.scheduler?.stop();
  // What was put off for a turn, such as a delivery, must not outlast the run.
  await nextTurn();
  const { unreceived } = job.watchdog;
  const wrongCalls = describeMistakes(job.errors);
  const size = setup.topology.layout.ranks;
  return { ranks: size, trace, unreceived, warnings, error, wrongCalls, timeline, ...timing };
}
