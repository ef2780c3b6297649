import { messageOf, UsageError } from '../ucs/errors.js';
import { describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import type { Call } from '../ucg/call.js';
import { RankProgram, type Surroundings } from '../ucg/program.js';
import type { SideBySide, Step, Steps } from '../ucg/steps.js';
import { strandNumber } from '../ucg/strands.js';

/** One call of one algorithm, on all its ranks. */
export interface Job extends Surroundings {
  readonly algorithm: Algorithm;
  callOf(rank: number): Call;
}

export function programOf(job: Job, rank: number): RankProgram {
  return new RankProgram(job.algorithm, job.callOf(rank), rank, job);
}

export function isSideBySide(step: Step): step is SideBySide {
  return (step as SideBySide | undefined)?.kind === 'sideBySide';
}

export function strandsOf(
  job: Job,
  { strands }: SideBySide,
  parent: number,
): { strand: number; steps: Steps }[] {
  if (strands.some((steps) => typeof steps?.next !== 'function')) {
    throw faultIn(job, 'gives sideBySide something that is not the steps of a generator');
  }
  try {
    return strands.map((steps, place) => ({ strand: strandNumber(parent, place), steps }));
  } catch (error) {
    throw faultIn(job, `cannot run: ${messageOf(error)}`);
  }
}

export function faultIn({ algorithm }: Job, fault: string): UsageError {
  return new UsageError(`${describeAlgorithm(algorithm)} ${fault}; ucg verify tells more`);
}
