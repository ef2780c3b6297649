// The side that starts a remote access. It checks first, so that most mistakes show in the call.
import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { UsageError, type UcxError } from '../../ucs/errors.js';
import type { Filling } from '../data/datatypes.js';
import type { Endpoint } from '../endpoint.js';
import { tooLong } from '../wire/limits.js';
import type { RequestOptions } from '../operation.js';
import { FrameKind } from '../wire/protocol.js';
import type { Request } from '../request.js';
import { SendRequest } from '../wire/send-request.js';
import { tagOf } from '../tag/tag.js';
import {
  ATOMIC_OPERATIONS,
  OPERAND_BYTES,
  readUnsigned,
  writeUnsigned,
  type AtomicOperation,
} from './atomics.js';
import { ACCESS, misaligned, RemoteKey } from './remote-key.js';

export interface AtomicOptions extends RequestOptions {
  /** The integer's width. The default is 64. */
  readonly bits?: 32 | 64;
  /** For cswap: the operand is stored only if the old value is this. */
  readonly compare?: bigint;
}

/** An access that brings something back. What is behind a fence waits until it has. */
class Read<Result> extends SendRequest<Result> {
  override proceed(): void {
    this.endpoint.unfenced++;
    this.whenDone(() => this.endpoint.passFence());
    super.proceed();
  }
}

class Get extends Read<void> implements Filling {
  get filled(): number | undefined {
    return this.error ? undefined : this.header.size;
  }
}

class Fetch extends Read<bigint> {
  override result(): bigint {
    return readUnsigned(this.reply as Uint8Array);
  }
}

function checkBigint(name: string, value: unknown): bigint {
  if (typeof value === 'bigint') return value;
  throw new UsageError(`${name} must be a bigint, such as 8n, not ${String(value)}`);
}

function frameAt(kind: number, from: Endpoint, address: bigint, key: RemoteKey): Header {
  if (!(key instanceof RemoteKey)) throw new UsageError('the key must come from unpackKey');
  const header = new Header(kind);
  ({ high: header.high, low: header.low } = tagOf(checkBigint('a remote address', address)));
  header.endpoint = from.number;
  header.stamp = key.secret;
  return header;
}

/** An access of no bytes is over at once. With `reply`, it waits for that many from the peer. */
function launch<Access extends SendRequest<unknown>>(
  request: Access,
  size: number,
  refusal: UcxError | undefined,
  reply?: Uint8Array,
): Access {
  if (size === 0 || refusal) {
    request.settle(size === 0 ? undefined : refusal);
    return request;
  }
  request.header.size = size;
  request.reply = reply;
  return request.endpoint.connection.memoryFlow.charge(request, size).start();
}

export function put(from: Endpoint, bytes: Uint8Array, address: bigint, key: RemoteKey): Request {
  const header = frameAt(FrameKind.PUT, from, address, key);
  const refusal = tooLong(bytes.length) ?? key.refusal(address, bytes.length, ACCESS.write);
  return launch(new SendRequest<void>(from, header, bytes), bytes.length, refusal);
}

export function get(from: Endpoint, room: Uint8Array, address: bigint, key: RemoteKey): Get {
  const header = frameAt(FrameKind.GET, from, address, key);
  const refusal = tooLong(room.length) ?? key.refusal(address, room.length, ACCESS.read);
  return launch(new Get(from, header, NO_PAYLOAD), room.length, refusal, room);
}

type AtomicCall = [
  from: Endpoint,
  operation: AtomicOperation,
  operand: bigint,
  address: bigint,
  key: RemoteKey,
  options: AtomicOptions,
];

function atomicFrame(...[from, operation, operand, address, key, options]: AtomicCall): {
  header: Header;
  operands: Uint8Array;
  size: number;
  refusal: UcxError | undefined;
} {
  const { bits = 64, compare = operation === 'cswap' ? undefined : 0n } = options;
  if (bits !== 32 && bits !== 64) throw new UsageError(`bits must be 32 or 64, not ${bits}`);
  const header = frameAt(FrameKind.ATOMIC, from, address, key);
  header.code = ATOMIC_OPERATIONS.indexOf(operation);
  if (header.code < 0) {
    throw new UsageError(`the operation must be one of ${ATOMIC_OPERATIONS.join(', ')}`);
  }
  const operands = new Uint8Array(OPERAND_BYTES);
  writeUnsigned(operands.subarray(0, 8), checkBigint('the operand', operand));
  writeUnsigned(operands.subarray(8), checkBigint('compare', compare));
  const size = bits / 8;
  const refusal =
    misaligned(address, size) ?? key.refusal(address, size, ACCESS.read | ACCESS.write);
  return { header, operands, size, refusal };
}

export function atomicFetch(...call: AtomicCall): Request<bigint> {
  const { header, operands, size, refusal } = atomicFrame(...call);
  const request = new Fetch(call[0], header, operands);
  return launch(request, size, refusal, new Uint8Array(size));
}

export function atomicPost(...call: AtomicCall): Request {
  const [from, operation] = call;
  if (operation === 'swap' || operation === 'cswap') {
    throw new UsageError(`${operation} has to fetch the old value`);
  }
  const { header, operands, size, refusal } = atomicFrame(...call);
  return launch(new SendRequest<void>(from, header, operands), size, refusal);
}
