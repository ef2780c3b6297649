import type { Header } from '../../transport/frame.js';
import type { Place } from '../../transport/transport.js';
import { borrowBuffer } from '../../ucs/buffer-pool.js';
import type { ExpectedQueue } from './queues.js';
import type { TagReceive } from './tag-receive.js';
import type { Tag } from './tag.js';

/** No more than this is set aside for a message that has only begun to arrive. */
const MOST_RESERVED_BYTES = 4 * 2 ** 20;

/** An eager message that is arriving in pieces, and where it is being put, if it has a place yet. */
export interface Landing {
  readonly tag: Tag;
  readonly place?: Place;
  readonly request?: TagReceive;
  readonly pooled?: ArrayBuffer;
}

/**
 * Best is the buffer of the receive that will take the message, which is then matched early.
 * Failing that it is pooled memory, but not at first sight: the receive is often about to be posted.
 */
export function findLanding(
  expected: ExpectedQueue<TagReceive>,
  header: Header,
  firstSight: boolean,
): Landing {
  const { length } = header;
  const request = expected.find(header);
  if (request && length <= request.buffer.length) {
    expected.remove(request);
    request.room = request.buffer.subarray(0, length);
    return { tag: header, place: request, request };
  }
  if (firstSight || length > MOST_RESERVED_BYTES) return { tag: header };
  const pooled = borrowBuffer(length);
  return { tag: header, place: { room: new Uint8Array(pooled, 0, length) }, pooled };
}
