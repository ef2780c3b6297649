import type { Communicator } from '../mpi/communicator.js';
import { isVerdict, reportOf, runJob, type JobReport } from './run-job.js';
import { checkRunArguments, type PlatformOption, type RunOptions } from './run-options.js';

export type RankProgram<Result> = (world: Communicator) => Result | Promise<Result>;

export interface RunResult<Result> extends JobReport {
  /** What each rank's program returned. */
  readonly results: Result[];
}

/** Runs `program` once for each rank, all in this process, and finalizes them. */
export function runRanks<Result>(
  options: RunOptions & { readonly platform: PlatformOption },
  program: RankProgram<Result>,
): Promise<RunResult<Result> & { readonly timeUs: number }>;
export function runRanks<Result>(
  options: RunOptions,
  program: RankProgram<Result>,
): Promise<RunResult<Result>>;
export async function runRanks<Result>(
  options: RunOptions,
  program: RankProgram<Result>,
): Promise<RunResult<Result>> {
  checkRunArguments(options, program);
  const results: Result[] = [];
  const run = await runJob(options, {
    beginsWithInit: true,
    async main(seat) {
      const world = await seat.init();
      results[seat.rank] = await program(world);
      await world.runtime.finalize();
    },
  });
  // It was made in a timer, so its own stack does not lead to the test.
  if (isVerdict(run.error)) Error.captureStackTrace?.(run.error, runRanks);
  if (run.error) throw run.error;
  return { results, ...reportOf(run) };
}
