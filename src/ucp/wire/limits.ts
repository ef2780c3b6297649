// What bounds a worker's memory. Both sides count on the same figures, so they are no settings.
import { MAX_PAYLOAD_BYTES } from '../../transport/frame.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';

/** How far a sender may be ahead of its receiver, in one flow. */
export const WINDOW_BYTES = 64 * 2 ** 20;

/** What each message counts for in the window, beside its data. */
export const MESSAGE_OVERHEAD_BYTES = 256;

/** How many requests may wait for one peer's answer. Further ones wait at the sender. */
export const MAX_WAITING = 2 ** 18;

/** As in UCX, for the names of things and for the text that describes a request. */
export const MAX_NAME_LENGTH = 31;
export const MAX_INFO_STRING = 200;

export function tooLong(length: number): UcxError | undefined {
  if (length <= MAX_PAYLOAD_BYTES) return undefined;
  const problem = `a message of ${length} bytes is over the limit of ${MAX_PAYLOAD_BYTES}`;
  return new UcxError(Status.EXCEEDS_LIMIT, `${problem}; send it in parts`);
}
