// What bounds a worker's memory. Both sides count on the same figures, so they are no settings.
import { MAX_PAYLOAD_BYTES } from '../../transport/frame.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';

/** How far a sender may be ahead of its receiver, in one flow. */
export const WINDOW_BYTES = 64 * 2 ** 20;

/** What each message counts for in the window, beside its data. */
export const MESSAGE_OVERHEAD_BYTES = 256;

/** How many operations may wait for one peer. */
export const MAX_WAITING = 2 ** 18;

/** A peer that keeps to its window and to `MAX_WAITING` is never owed more replies than this. */
export const MAX_UNSENT_REPLIES = 2 * MAX_WAITING;

/** As in UCX, for the names of things and for the text that describes a request. */
export const MAX_NAME_LENGTH = 31;
export const MAX_INFO_STRING = 200;

export function tooLong(length: number): UcxError | undefined {
  if (length <= MAX_PAYLOAD_BYTES) return undefined;
  const problem = `a message of ${length} bytes is over the limit of ${MAX_PAYLOAD_BYTES}`;
  return new UcxError(Status.EXCEEDS_LIMIT, `${problem}; send it in parts`);
}

let tooFarAheadError: UcxError | undefined;

/** One error serves, since a runaway loop may meet it millions of times. */
export function tooFarAhead(): UcxError {
  return (tooFarAheadError ??= new UcxError(
    Status.EXCEEDS_LIMIT,
    `${MAX_WAITING} operations already wait for this peer; await some before starting more`,
  ));
}
