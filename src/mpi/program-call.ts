import type { Team } from '../ucg/engine/team.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { NotABufferError } from './arguments.js';
import { captureStack, lineIn, lineAt, type Stack } from './diagnosis/call-site.js';
import type { Claim } from './diagnosis/footprint.js';
import { attachMistake } from './diagnosis/mistake.js';

/** Enough to get out of the library. */
const FRAMES = 24;

/** The calls that have a twin for plain values: `gatherValue` for `gather` and `gatherv`. */
const VALUE_CALL = /^(send|recv|bcast|(?:all)?(?:reduce|gather)|scatter)v?$/;

function plainValueHint(name: string): string {
  const stem = VALUE_CALL.exec(name)?.[1];
  const convert = 'Float64Array.from(list) makes one';
  return stem ? `${convert}, and ${stem}Value takes plain numbers, arrays and objects` : convert;
}

/** One call that the program has made on a communicator. */
export class ProgramCall {
  /** A watched call says here which memory it uses. */
  claim: Claim | undefined = undefined;
  /** What the program was given. */
  promise: Promise<unknown> | undefined = undefined;

  /** @param origin where the program made it, if that was noted */
  constructor(
    readonly name: string,
    readonly team: Team,
    readonly isWatched: boolean,
    readonly origin: Stack | undefined,
  ) {}

  /** Its failure will not count as an unhandled rejection. */
  hush(): void {
    this.promise?.catch(() => undefined);
  }

  /** The error for the program, which says in which call and on which rank it went wrong. */
  blame(cause: UcxError): UcxError {
    const { name, team, origin } = this;
    const { rank } = team.members;
    const hint = cause instanceof NotABufferError ? `; ${plainValueHint(name)}` : '';
    const problem = cause.message + hint;
    const message = `${name} on rank ${rank}: ${problem}`;
    const error =
      cause instanceof UsageError
        ? new UsageError(message)
        : new UcxError(cause.status, message, { cause });
    const line = lineAt(origin) ?? lineIn(captureStack(captureStack, FRAMES));
    attachMistake(error, { rank: team.members.member(rank), call: name, problem, line });
    return error;
  }
}
