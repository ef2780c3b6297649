import { UsageError } from '../../ucs/errors.js';
import { tooLong } from '../wire/limits.js';

export type Bytes = ArrayBufferView | ArrayBufferLike;

/** The same memory, seen as bytes. */
export function bytesOf(buffer: Bytes): Uint8Array {
  return startOf(buffer, Infinity);
}

/** At most so many bytes from the start of a buffer. */
export function startOf(buffer: Bytes, most: number): Uint8Array {
  if (buffer instanceof Uint8Array && buffer.length <= most) return buffer;
  if (typeof buffer?.byteLength !== 'number') {
    throw new UsageError('a buffer must be a typed array, a DataView or an ArrayBuffer');
  }
  const length = Math.min(buffer.byteLength, most);
  try {
    if (!ArrayBuffer.isView(buffer)) return new Uint8Array(buffer, 0, length);
    return new Uint8Array(buffer.buffer, buffer.byteOffset, length);
  } catch (error) {
    // A buffer of wider elements can hold more bytes than a byte array can.
    throw tooLong(length) ?? error;
  }
}
