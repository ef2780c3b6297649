import type { Header } from '../../transport/frame.js';
import { borrowBuffer } from '../../ucs/buffer-pool.js';
import type { ExpectedQueue } from './queues.js';
import type { TagReceive } from './tag-receive.js';

/** No more than this is set aside for a message that has only begun to arrive. */
const MOST_RESERVED_BYTES = 4 * 2 ** 20;

/** Where an eager message that arrives in pieces is being put. */
export type Landing =
  | { readonly room: Uint8Array; readonly request: TagReceive; readonly pooled?: undefined }
  | { readonly room: Uint8Array; readonly request?: undefined; readonly pooled: ArrayBuffer };

/**
 * Best is the buffer of the receive that will take the message, which is then matched early.
 * Failing that it is pooled memory, but not at first sight: the receive is often about to be posted.
 */
export function findLanding(
  expected: ExpectedQueue<TagReceive>,
  header: Header,
  firstSight: boolean,
): Landing | undefined {
  const { high, low, length } = header;
  const request = expected.find({ high, low });
  if (request && length <= request.buffer.length) {
    expected.remove(request);
    request.room = request.buffer.subarray(0, length);
    return { room: request.room, request };
  }
  if (firstSight || length > MOST_RESERVED_BYTES) return undefined;
  const pooled = borrowBuffer(length);
  return { room: new Uint8Array(pooled, 0, length), pooled };
}
