import type { StreamName } from './stream-name.js';
import type { Environment } from '../ucs/settings.js';
import type { Failure } from './failure.js';

export interface Program {
  /** A `.ts` or `.js` file or any other command, then its arguments. */
  readonly argv: readonly string[];
  readonly cwd?: string;
  /** Variables for this program's ranks, over the job's. */
  readonly env?: Environment;
}

/** Where each rank is. Host names are labels: every rank runs on this computer. */
export interface JobPlacement {
  readonly hosts: readonly string[];
  /** Null is unbound. */
  readonly socketOf: readonly (number | null)[];
  /** Which of the job's programs each rank runs; the first by default. */
  readonly programOf?: readonly number[];
}

export interface JobOptions {
  readonly programs: readonly Program[];
  readonly placement: JobPlacement;
  /** The ranks' environment; this process's by default. */
  readonly env?: Environment;
  /** Paths of algorithm modules. */
  readonly algorithms?: readonly string[];
  /** The path of a selection policy. */
  readonly policy?: string;
  readonly strict?: boolean;
  /** Makes a warning about the program a failure of the job. */
  readonly werror?: boolean;
  /** Watches all of a rank's calls for mistakes, and not only the first few hundred. */
  readonly watchAll?: boolean;
  /** The rank that waits for a debugger, on this port of 127.0.0.1. */
  readonly inspect?: { readonly rank: number; readonly port: number };
  /** The rank that reads this process's standard input; none by default. */
  readonly stdinRank?: number;
  readonly timeoutSeconds?: number;
  readonly tagOutput?: boolean;
  /** Takes the ranks' output, whole lines at a time, in place of this process's own streams. */
  readonly onOutput?: (text: string, rank: number, stream: StreamName) => void;
  readonly plugins?: readonly JobPlugin[];
}

/** A line of JSON between the launcher and a rank. Each side skips the types it does not know. */
export interface ControlMessage {
  readonly type: string;
  readonly [field: string]: unknown;
}

/** Lets a feature such as tracing take part in a job. */
export interface JobPlugin {
  /** Variables for every rank. */
  readonly env?: Environment;
  /** Sees every message, after the launcher has acted on those that it knows. */
  onMessage?(rank: number, message: ControlMessage, job: Job): void;
  /** Runs while the ranks of a failed, timed-out or interrupted job still live, for up to 0.8 s. */
  beforeKill?(failure: Failure, job: Job): void | Promise<void>;
  /** Runs once every rank has ended, while the job can still be failed. */
  beforeEnd?(job: Job): void;
  /** Runs once every rank has ended and its messages and output have been delivered. */
  afterEnd?(result: JobResult, job: Job): void | Promise<void>;
}

/** Before `init()`, inside it, after it, inside `finalize()`, after it. */
export type RankStage = 'starting' | 'joining' | 'running' | 'finalizing' | 'finished';

export interface Job {
  readonly options: JobOptions;
  readonly ranks: readonly { readonly stage: RankStage; readonly alive: boolean }[];
  /** Settles once no process of the job is left. */
  readonly result: Promise<JobResult>;
  send(rank: number, message: ControlMessage): void;
  broadcast(message: ControlMessage): void;
  signal(signal: NodeJS.Signals): void;
  /** Ends the job. The first failure is the one that is reported. */
  fail(failure: Failure): void;
}

export interface JobResult {
  /** The exit status that mpirun would give. */
  readonly status: number;
  /** Such as "rank 2 on n1 was killed by SIGKILL". */
  readonly failure: string | undefined;
}
