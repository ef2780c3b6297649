import { messageOf, UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';

const TIMED_OUT_STATUS = 110;

/** A rank ended as a process can, with no error of its own. */
export class ExitError extends UcxError {
  constructor(
    message: string,
    readonly exitStatus = 1,
  ) {
    super(Status.CANCELED, message);
  }
}

/** A rank's program threw, aborted or was killed. What it threw is the `cause`. */
export class RankError extends Error {
  override name = 'RankError';

  /** @param note goes on lines of its own */
  constructor(
    readonly rank: number,
    cause: unknown,
    note?: string,
  ) {
    super(`rank ${rank} failed: ${messageOf(cause)}${note ? `\n${note}` : ''}`, { cause });
    takeFrames(this, cause);
  }
}

/** Makes a test runner point at the line that threw the cause. */
export function takeFrames(error: Error, cause: unknown): void {
  const frames = /(?:\n +at .*)+$/.exec(String((cause as Error | undefined)?.stack))?.[0];
  if (frames) error.stack = `${error.name}: ${error.message}${frames}`;
}

/** The status that `ucg run` gives for a run which ended so. */
export function exitStatusOf(error: Error | undefined): number {
  if (error === undefined) return 0;
  if (error.cause instanceof ExitError) return error.cause.exitStatus & 0xff;
  return error instanceof UcxError && error.status === Status.TIMED_OUT ? TIMED_OUT_STATUS : 1;
}
