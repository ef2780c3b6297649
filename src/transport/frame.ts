import { toUtf8 } from '../ucs/utf8.js';

export const HEADER_BYTES = 32;

/** The longest payload, and so the longest message: one byte under 2 GiB. */
export const MAX_PAYLOAD_BYTES = 2 ** 31 - 1;

export const NO_PAYLOAD: Uint8Array = new Uint8Array(0);

/** Each direction of a byte stream opens with these, so that a stranger shows at once. */
export const PREAMBLE: Uint8Array = toUtf8('UCGE');

/** What precedes every payload. Beyond `receipt` and `length`, the meaning is up to the kind. */
export class Header {
  /** How many more KiB the frame's sender has read. The link fills this in. */
  receipt = 0;
  /** A status, an opcode or flags. */
  code = 0;
  /** The payload's bytes. The channel fills this in. */
  length = 0;
  /** Which of the endpoints that share the link the frame is for. */
  endpoint = 0;
  /** Ties an answer to the request that it answers. */
  id = 0;
  /** The halves of a 64-bit tag or address, as signed integers. */
  high = 0;
  low = 0;
  /** The bytes of data that travel in another frame. */
  size = 0;
  /** A word that the sender's upper layer attaches for the receiver's. */
  stamp = 0;

  constructor(public kind: number) {}
}

export function writeHeader(header: Header, view: DataView, offset: number): void {
  view.setUint8(offset, header.kind);
  view.setUint8(offset + 1, header.receipt);
  view.setInt16(offset + 2, header.code, true);
  view.setInt32(offset + 4, header.length, true);
  view.setInt32(offset + 8, header.endpoint, true);
  view.setInt32(offset + 12, header.id, true);
  view.setInt32(offset + 16, header.high, true);
  view.setInt32(offset + 20, header.low, true);
  view.setInt32(offset + 24, header.size, true);
  view.setInt32(offset + 28, header.stamp, true);
}

export function readHeader(view: DataView, offset: number): Header {
  const header = new Header(view.getUint8(offset));
  header.receipt = view.getUint8(offset + 1);
  header.code = view.getInt16(offset + 2, true);
  header.length = view.getInt32(offset + 4, true);
  header.endpoint = view.getInt32(offset + 8, true);
  header.id = view.getInt32(offset + 12, true);
  header.high = view.getInt32(offset + 16, true);
  header.low = view.getInt32(offset + 20, true);
  header.size = view.getInt32(offset + 24, true);
  header.stamp = view.getInt32(offset + 28, true);
  return header;
}
