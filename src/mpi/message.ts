// What a point-to-point message holds. Its stamp says so, and travels beside the data.
import { NO_PAYLOAD } from '../transport/frame.js';
import { ELEMENT_TYPES, type ElementType } from '../ucg/data/element-types.js';
import { unpackTag } from '../ucg/engine/tags.js';
import { bytesOf } from '../ucp/data/bytes.js';
import type { Tag } from '../ucp/tag/tag.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { checkBuffer, lengthOf, typeOf, type Side } from './arguments.js';
import { ANY_TAG, PROC_NULL } from './envelope.js';
import { Strided } from './strided.js';

export interface MessageStatus {
  readonly source: number;
  readonly tag: number;
  /** The elements that were sent. A plain value counts as one. */
  readonly count: number;
}

/** What a receive from `PROC_NULL` gives. */
export const NO_MESSAGE: NoMessage = Object.freeze({ source: PROC_NULL, tag: ANY_TAG, count: 0 });

export interface NoMessage {
  readonly source: typeof PROC_NULL;
  readonly tag: typeof ANY_TAG;
  readonly count: 0;
}

/** A source of type `any` is taken for a rank. */
export type StatusFrom<From> = unknown extends From
  ? MessageStatus
  : typeof PROC_NULL extends From
    ? MessageStatus | NoMessage
    : MessageStatus;

/** What is known of a message before its data is taken. */
export interface Summary {
  readonly tag: Tag;
  readonly length: number;
  readonly stamp: number;
}

export interface Payload {
  readonly bytes: Uint8Array;
  readonly stamp: number;
}

/** Where a receive puts its data. */
export interface Target {
  /** Gives the place for a message's data, or throws to refuse the message. */
  landing(message: Summary): Uint8Array;
  /** So many elements have arrived there. */
  filled?(count: number): void;
}

/** A typed array's stamp is the position of its type in `ELEMENT_TYPES`. */
export const VALUE_STAMP = -1;

function typeIn(stamp: number): ElementType | undefined {
  return stamp === VALUE_STAMP ? undefined : ELEMENT_TYPES[stamp];
}

export function statusOf({ tag, length, stamp }: Summary): MessageStatus {
  const { sender, label } = unpackTag(tag);
  const type = typeIn(stamp);
  return { source: sender, tag: label, count: type ? length / type.size : 1 };
}

export function payloadOf(buffer: unknown, side: Side = 'send'): Payload {
  if (buffer instanceof Strided) return payloadOf(buffer.pack());
  const type = typeOf(buffer, side);
  const array = checkBuffer(buffer, side, type, lengthOf(buffer, side));
  return { bytes: bytesOf(array ?? NO_PAYLOAD), stamp: ELEMENT_TYPES.indexOf(type) };
}

function describe(message: Summary): string {
  const { source, tag, count } = statusOf(message);
  const type = typeIn(message.stamp);
  const contents = type ? `${type.name}(${count})` : 'a plain value';
  return `rank ${source} sent ${contents} with tag ${tag}`;
}

export function intoBuffer(buffer: unknown): Target {
  if (buffer instanceof Strided) {
    const packed = buffer.room();
    return { ...intoBuffer(packed), filled: (count) => buffer.unpack(packed, count) };
  }
  const { bytes, stamp } = payloadOf(buffer, 'receive');
  const { name, size } = ELEMENT_TYPES[stamp];
  const landing = (message: Summary): Uint8Array => {
    if (message.stamp === VALUE_STAMP) throw new UsageError(`${describe(message)}; use recvValue`);
    if (message.stamp !== stamp && message.length > 0) {
      throw new UsageError(`${describe(message)}, but the receive buffer's type is ${name}`);
    }
    if (message.length <= bytes.length) return bytes;
    const problem = `${describe(message)}, but the receive buffer has room for ${bytes.length / size}`;
    throw new UcxError(Status.MESSAGE_TRUNCATED, `${problem}; probe tells a message's count`);
  };
  return { landing };
}

export function asValue(): Target & { bytes: Uint8Array } {
  return {
    bytes: NO_PAYLOAD,
    landing(message): Uint8Array {
      if (message.stamp === VALUE_STAMP) return (this.bytes = new Uint8Array(message.length));
      throw new UsageError(`${describe(message)}; use recv, with a buffer`);
    },
  };
}
