export const HEADER_BYTES = 32;

/** The longest payload, and so the longest message: one byte under 2 GiB. */
export const MAX_PAYLOAD_BYTES = 2 ** 31 - 1;

export const NO_PAYLOAD: Uint8Array = new Uint8Array(0);

/** Each direction of a byte stream opens with these, so that a stranger shows at once. */
export const PREAMBLE: Uint8Array = new TextEncoder().encode('UCGE');

/** What precedes every payload. Beyond `kind` and `length`, the meaning is up to the kind. */
export class Header {
  flags = 0;
  /** A status, an opcode or a handler's id. */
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

  constructor(readonly kind: number) {}
}

export function writeHeader(header: Header, view: DataView, offset: number): void {
  view.setUint8(offset, header.kind);
  view.setUint8(offset + 1, header.flags);
  view.setInt16(offset + 2, header.code, true);
  view.setInt32(offset + 4, header.length, true);
  view.setInt32(offset + 8, header.endpoint, true);
  view.setInt32(offset + 12, header.id, true);
  view.setInt32(offset + 16, header.high, true);
  view.setInt32(offset + 20, header.low, true);
  view.setInt32(offset + 24, header.size, true);
  view.setInt32(offset + 28, header.stamp, true);
}

function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

export function readHeader(bytes: Uint8Array, offset: number): Header {
  const header = new Header(bytes[offset]);
  header.flags = bytes[offset + 1];
  header.code = int32At(bytes, offset) >> 16;
  header.length = int32At(bytes, offset + 4);
  header.endpoint = int32At(bytes, offset + 8);
  header.id = int32At(bytes, offset + 12);
  header.high = int32At(bytes, offset + 16);
  header.low = int32At(bytes, offset + 20);
  header.size = int32At(bytes, offset + 24);
  header.stamp = int32At(bytes, offset + 28);
  return header;
}
