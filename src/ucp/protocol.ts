import type { Header } from '../transport/frame.js';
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
  /** Request `id` is over, with the status in `code`. */
  DONE: 5,
} as const;

/** Handles one kind of frame, as `FrameSink` does. Throwing ends the connection. */
export interface FrameHandler {
  placeFor?(connection: Connection, header: Header): Uint8Array | undefined;
  receive(connection: Connection, header: Header, payload: Uint8Array): void;
}
