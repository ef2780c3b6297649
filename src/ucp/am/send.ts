import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { UsageError } from '../../ucs/errors.js';
import { bytesOf, type Bytes } from '../data/bytes.js';
import { concatenate } from '../data/datatypes.js';
import type { Endpoint } from '../endpoint.js';
import { tooLong } from '../wire/limits.js';
import { ended, notImmediate, type RequestOptions } from '../operation.js';
import { FrameKind } from '../wire/protocol.js';
import type { Request } from '../request.js';
import { SendRequest } from '../wire/send-request.js';

/** What UCX allows over TCP, so that a program that works here works there. */
export const MAX_HEADER_BYTES = 8140;
const MAX_HANDLER_ID = 0xffff;

/** The frame's flags: it asks for a reply endpoint; its endpoint never had a pair. */
export const WANTS_REPLY = 1;
export const UNPAIRED = 2;

export interface ActiveMessageOptions extends RequestOptions {
  /** A few bytes that the handler sees at once, even if the data comes by rendezvous. */
  readonly header?: Bytes;
  /** Whether the handler gets an endpoint to answer on. */
  readonly reply?: boolean;
  /** By default the data's size decides. */
  readonly protocol?: 'eager' | 'rendezvous';
}

export function checkHandlerId(id: number): void {
  if (Number.isInteger(id) && id >= 0 && id <= MAX_HANDLER_ID) return;
  throw new UsageError(`an active message's id must be 0 to ${MAX_HANDLER_ID}, not ${id}`);
}

export function sendActiveMessage(
  endpoint: Endpoint,
  id: number,
  data: Uint8Array,
  options: ActiveMessageOptions,
): Request {
  const { connection, number, worker } = endpoint;
  checkHandlerId(id);
  const prefix = bytesOf(options.header ?? NO_PAYLOAD);
  if (prefix.length > MAX_HEADER_BYTES) {
    throw new UsageError(`a header of ${prefix.length} bytes is over ${MAX_HEADER_BYTES}`);
  }
  const { protocol, immediate, reply } = options;
  const eager = protocol ? protocol === 'eager' : data.length < worker.rendezvousBytes;
  const refusal = immediate && !eager ? notImmediate() : tooLong(prefix.length + data.length);
  if (refusal) return ended(worker, refusal);

  const header = new Header(eager ? FrameKind.AM_EAGER : FrameKind.AM_OFFER);
  header.code = (reply ? WANTS_REPLY : 0) | (endpoint.unpaired ? UNPAIRED : 0);
  header.endpoint = number;
  header.high = id;
  header.stamp = prefix.length;
  header.size = data.length;
  const carried = eager ? data : NO_PAYLOAD;
  const payload = prefix.length === 0 ? carried : concatenate([prefix, carried]);
  const request = new SendRequest<void>(endpoint, header, payload, data);
  if (!eager) request.reply = NO_PAYLOAD;
  return connection.activeMessageFlow.charge(request, payload.length).start();
}
