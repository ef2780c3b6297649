import { Header } from '../../transport/frame.js';
import type { Place } from '../../transport/transport.js';
import type { Connection } from './connection.js';

/** The kinds of frame that workers exchange, with the header fields that each uses. */
export const FrameKind = {
  /** A whole tagged message: `high`, `low`, `stamp`. With an `id`, it wants DONE when matched. */
  TAG_EAGER: 1,
  /** A tagged message whose data waits at the sender: `high`, `low`, `stamp`, `size`, `id`. */
  TAG_OFFER: 2,
  /** The receiver wants the data of offer `id`. */
  PULL: 3,
  /** The data of offer `id`. */
  DATA: 4,
  /** Request `id` is over: with its result as the payload, or an error in `code` and its text. */
  DONE: 5,
  /** The sender has cancelled its request `id`. */
  WITHDRAW: 6,
  /** The receiver has made `size` bytes of room in the flow numbered `endpoint`. */
  CREDIT: 7,
  /** The next bytes of the stream of `endpoint`. */
  STREAM: 8,
  /**
   * An active message from `endpoint` for handler `high`: `stamp` bytes of header, then data.
   * `code` has its flags.
   */
  AM_EAGER: 9,
  /** As AM_EAGER, but `size` bytes of data wait at the sender as offer `id`. */
  AM_OFFER: 10,
  /** Writes the payload at the address in `high` and `low`. `stamp` is the key's secret. */
  PUT: 11,
  /** As PUT, but wants `size` bytes from there in the DONE for `id`. */
  GET: 12,
  /** As PUT, but applies operation `code` to `size` bytes. With an `id`, it wants the old value. */
  ATOMIC: 13,
  /** An access by `endpoint` that wanted no answer has failed: the error is as in DONE. */
  FAULT: 14,
  /** Wants DONE for `id`, which shows that all that went before has been handled. */
  FLUSH: 15,
  /** As FLUSH, and the connection then ends. */
  GOODBYE: 16,
  /** Wants a PONG. */
  PING: 17,
  PONG: 18,
  /** The sender is closing its `endpoint`. */
  CLOSED: 19,
} as const;

/** Handles one kind of frame, as `FrameSink` does. Throwing ends the connection. */
export interface FrameHandler {
  /** The wakeup events that such a frame is. */
  readonly events: number;
  placeFor?(connection: Connection, header: Header, firstSight: boolean): Place | undefined;
  receive(connection: Connection, header: Header, payload: Uint8Array): void;
}

export type FrameHandlers = Readonly<Record<number, FrameHandler | undefined>>;

export function frameFor(kind: number, id: number): Header {
  const header = new Header(kind);
  header.id = id;
  return header;
}
