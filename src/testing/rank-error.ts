import { messageOf } from '../ucs/errors.js';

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
