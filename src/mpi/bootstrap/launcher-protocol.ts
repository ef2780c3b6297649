// What `ucg run` and a rank tell each other. Messages are lines of JSON on a socket that the rank
// inherits, so nothing listens for them. When the socket closes, the launcher is gone.

import type { Mistake } from '../diagnosis/mistake.js';

/** The environment variable that holds the socket's descriptor. */
export const CONTROL_FD_VARIABLE = 'UCG_CONTROL_FD';

/** What every rank tells the others as the job starts. */
export interface BusinessCard {
  /** The rank's UCP worker address, in base64. */
  readonly address: string;
  /** The address of a second worker, if the rank's collectives have one of their own. */
  readonly collectiveAddress?: string;
}

export type RankMessage =
  /** An uncaught exception is about to end the rank. */
  | { readonly type: 'error'; readonly text: string; readonly mistake?: Mistake }
  | { readonly type: 'warning'; readonly mistake: Mistake }
  /** The rank is in `init()`. The answer, once all are, is `start`. */
  | { readonly type: 'join'; readonly card: BusinessCard }
  /** The rank is in `finalize()`. The answer, once all are, is `finish`. */
  | { readonly type: 'finalize' }
  | { readonly type: 'abort'; readonly status: number };

export interface StartMessage {
  readonly type: 'start';
  readonly cards: readonly BusinessCard[];
  readonly hosts: readonly string[];
  readonly socketOf: readonly (number | null)[];
}

/** Set for each rank, besides Open MPI's `OMPI_COMM_WORLD_RANK`, `_SIZE` and the like. */
export const JOB_VARIABLES = {
  /** The job's random secret, which every connection must present. */
  token: 'UCX_JOB_TOKEN',
  /** Absolute paths of algorithm modules, joined by the platform's path delimiter. */
  algorithms: 'UCG_ALGORITHMS',
  /** The absolute path of the policy. */
  policy: 'UCG_POLICY',
  strict: 'UCG_STRICT',
  watchAll: 'UCG_WATCH_ALL',
  /** Only where the program is a script, so that the rank is the launcher's own child. */
  launcherPid: 'UCG_LAUNCHER_PID',
  /** Not set by a launcher, but by a rank that has joined: tells its children that they are none. */
  taken: 'UCG_RANK_TAKEN',
  /** In a traced job: the file that the ranks append their spans to, and their clock's epoch. */
  traceSpool: 'UCG_TRACE_SPOOL',
  traceEpoch: 'UCG_TRACE_EPOCH',
} as const;
