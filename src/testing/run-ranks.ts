import type { UnreceivedMessage } from '../mpi/diagnosis/rank-state.js';
import { DeadlockError, MismatchError } from '../mpi/diagnosis/supervisor.js';
import { clearTimeout, setTimeout } from '../mpi/real-timers.js';
import { messageOf, UcxError } from '../ucs/errors.js';
import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { Status } from '../ucs/status.js';
import { Faults } from './faults.js';
import { InProcessJob, type RankProgram } from './in-process-job.js';
import { checkRunArguments, setUp, type RunOptions } from './run-options.js';
import { recordInto, type Trace } from './trace.js';

export interface RunResult<Result> {
  /** What each rank's program returned. */
  readonly results: Result[];
  readonly trace: Trace;
  /** The messages that no call took: the first 1,000 at each rank. */
  readonly unreceived: UnreceivedMessage[];
}

function startTimeout(job: InProcessJob, milliseconds: number): NodeJS.Timeout {
  const expire = async (): Promise<void> => {
    const report = await job.watchdog.describe(`the run did not end within ${milliseconds} ms`);
    job.fail(new UcxError(Status.TIMED_OUT, report));
  };
  return setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER_MS));
}

/** Runs `program` once for each rank, all in this process, and finalizes them. */
export async function runRanks<Result>(
  options: RunOptions,
  program: RankProgram<Result>,
): Promise<RunResult<Result>> {
  checkRunArguments(options, program);
  const { topology, warnings, scheduler, optionsOf } = await setUp(options);
  const job = new InProcessJob(topology);
  const trace: Trace = { messages: [], collectives: [] };
  const faults = new Faults(job);
  const timeout = options.timeoutMs && startTimeout(job, options.timeoutMs);
  try {
    await job.join(optionsOf);
    for (const runtime of job.runtimes) recordInto(trace, runtime);
    for (const warning of warnings) job.runtimes[0].engine.warnOnce(warning);
    for (const fault of options.faults ?? []) faults.inject(fault);
    const results = await job.run(program);
    faults.warnOfUnused();
    return { results, trace, unreceived: job.watchdog.unreceived };
  } catch (error) {
    const isVerdict = error instanceof MismatchError || error instanceof DeadlockError;
    // It was made in a timer, so its own stack does not lead to the test.
    if (isVerdict) Error.captureStackTrace(error, runRanks);
    const reason = `the run has ended: ${messageOf(error)}`;
    await job.release(isVerdict ? error : new UcxError(Status.CANCELED, reason));
    throw error;
  } finally {
    clearTimeout(timeout);
    faults.stop();
    await job.close();
    scheduler?.stop();
  }
}
