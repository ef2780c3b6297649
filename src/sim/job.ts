import { UsageError } from '../ucs/errors.js';
import { describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import type { Call } from '../ucg/call.js';
import { RankProgram, type Surroundings } from '../ucg/program.js';

/** One call of one algorithm, on all its ranks. */
export interface Job extends Surroundings {
  readonly algorithm: Algorithm;
  callOf(rank: number): Call;
}

export function programOf(job: Job, rank: number): RankProgram {
  return new RankProgram(job.algorithm, job.callOf(rank), rank, job);
}

export function faultIn({ algorithm }: Job, fault: string): UsageError {
  return new UsageError(`${describeAlgorithm(algorithm)} ${fault}; ucg verify tells more`);
}
