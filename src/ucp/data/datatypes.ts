// The wire carries one run of bytes. Data of any other layout is packed into one as it is sent,
// and unpacked from one when it has all arrived.
import { messageOf, UcxError, UsageError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { bytesOf, type Bytes } from './bytes.js';
import { tooLong } from '../wire/limits.js';
import type { Request } from '../request.js';

/** UCX's generic datatype: data that packs and unpacks itself. */
export interface Packable {
  /** The bytes to send, or the most that can be received. */
  readonly packedSize: number;
  /** Writes the packed form from `offset` on, and gives how many bytes it wrote. */
  pack?(offset: number, into: Uint8Array): number;
  unpack?(offset: number, from: Uint8Array): void;
  /** Called last, unless a receive is cancelled. */
  finish?(): void;
}

/** One buffer, a list of them (UCX's IOV), or something that packs itself. */
export type Data = Bytes | readonly Bytes[] | Packable;

export interface Filling {
  /** How many bytes of its room a finished receive has filled, or undefined if it got nothing. */
  readonly filled: number | undefined;
}

function isList(data: Data): data is readonly Bytes[] {
  return Array.isArray(data);
}

function isPackable(data: Data): data is Packable {
  return !ArrayBuffer.isView(data) && 'packedSize' in Object(data);
}

function roomFor(length: number): Uint8Array {
  if (!Number.isInteger(length) || length < 0) {
    throw new UsageError(`packedSize must be a number of bytes, not ${length}`);
  }
  const refusal = tooLong(length);
  if (refusal) throw refusal;
  return new Uint8Array(length);
}

function totalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = roomFor(totalLength(parts));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

function pack(data: Packable): Uint8Array {
  try {
    const packed = roomFor(data.packedSize);
    for (let offset = 0; offset < packed.length;) {
      const left = packed.length - offset;
      const count = data.pack?.(offset, packed.subarray(offset)) ?? 0;
      if (!Number.isInteger(count) || count < 1 || count > left) {
        throw new UsageError(`pack must write 1 to ${left} bytes and say how many, not ${count}`);
      }
      offset += count;
    }
    return packed;
  } finally {
    data.finish?.();
  }
}

export function bytesToSend(data: Data): Uint8Array {
  if (isList(data)) return concatenate(data.map(bytesOf));
  return isPackable(data) ? pack(data) : bytesOf(data);
}

function listTarget(list: readonly Bytes[]): Packable {
  const parts = list.map(bytesOf);
  return {
    packedSize: totalLength(parts),
    unpack(_, from): void {
      for (const part of parts) {
        part.set(from.subarray(0, part.length));
        from = from.subarray(part.length);
      }
    },
  };
}

function unpack(target: Packable, room: Uint8Array, request: Request<unknown> & Filling): void {
  const { filled, status } = request;
  try {
    if (filled !== undefined) target.unpack?.(0, room.subarray(0, filled));
  } catch (cause) {
    const problem = `the data could not be unpacked: ${messageOf(cause)}`;
    const failure = cause instanceof UcxError ? cause.status : Status.IO_ERROR;
    request.overrule(new UcxError(failure, problem, { cause }));
  }
  if (status !== Status.CANCELED) target.finish?.();
}

/** Has `post` receive into one run of bytes, which then reaches `data`. */
export function receiveInto<Receive extends Request<unknown> & Filling>(
  data: Data,
  post: (room: Uint8Array) => Receive,
): Receive {
  if (!isList(data) && !isPackable(data)) return post(bytesOf(data));
  const target = isList(data) ? listTarget(data) : data;
  if (!target.unpack) throw new UsageError('to be received into, the data needs an unpack method');
  const room = roomFor(target.packedSize);
  return post(room).whenDone((request) => unpack(target, room, request));
}

export function truncated(length: number, room: Uint8Array): UcxError {
  const problem = `a message of ${length} bytes does not fit a buffer of ${room.length}`;
  return new UcxError(Status.MESSAGE_TRUNCATED, problem);
}
