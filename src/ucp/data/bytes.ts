import { UsageError } from '../../ucs/errors.js';

export type Bytes = ArrayBufferView | ArrayBufferLike;

/** The same memory, seen as bytes. */
export function bytesOf(buffer: Bytes): Uint8Array {
  if (buffer instanceof Uint8Array) return buffer;
  if (ArrayBuffer.isView(buffer)) {
    return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength);
  }
  if (typeof buffer?.byteLength === 'number') return new Uint8Array(buffer);
  throw new UsageError('a buffer must be a typed array, a DataView or an ArrayBuffer');
}
