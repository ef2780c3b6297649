import { constants } from 'node:os';
import { UsageError } from '../ucs/errors.js';
import type { RankProcess } from './rank-process.js';

/** mpirun's statuses. */
export const ExitStatus = {
  FAILED: 1,
  TIMED_OUT: 110,
  NOT_EXECUTABLE: 132,
  NOT_FOUND: 134,
  NO_WORKING_DIRECTORY: 135,
} as const;

/** Node's status when the event loop runs dry during a top-level await. */
const UNSETTLED_AWAIT = 13;

/** A usage error that has an exit status of its own. */
export class LaunchError extends UsageError {
  constructor(
    message: string,
    readonly exitStatus: number,
  ) {
    super(message);
  }
}

export interface Failure {
  readonly status: number;
  /** Undefined for a stop from outside, such as a time limit. */
  readonly rank?: number;
  /** With a rank, what it did: "exited with status 3". */
  readonly cause: string;
}

/** The status that a shell gives a process which the signal killed. */
export function signalStatus(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** What was wrong with the way a rank ended, if anything. */
export function failureOf(rank: RankProcess, jobUsesMpi: boolean): Failure | undefined {
  const { exit, error, stage } = rank;
  const own = (status: number, cause: string): Failure => ({ status, cause });
  if (exit === undefined || rank.terminated) return undefined;
  if (typeof exit === 'object')
    return own(ExitStatus.NOT_EXECUTABLE, `could not start: ${exit.message}`);
  if (typeof exit === 'string') return own(signalStatus(exit), `was killed by ${exit}`);
  if (exit === UNSETTLED_AWAIT && stage === 'running' && !error) {
    return own(exit, `exited with status ${exit}, as Node does when an await can never end`);
  }
  if (exit !== 0) return own(exit, error ? `threw ${error}` : `exited with status ${exit}`);
  if (stage === 'finished' || !jobUsesMpi) return undefined;
  const omission = {
    starting: 'without calling init(), which other ranks called',
    joining: 'before init() had finished; await it',
    running: 'without calling finalize()',
    finalizing: 'before finalize() had finished; await it',
  }[stage];
  return own(ExitStatus.FAILED, `exited ${omission}`);
}
