import { messageOf, UcxError, UsageError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { bytesOf, type Bytes } from '../data/bytes.js';
import { maskOf } from '../flags.js';
import { bitsOf } from '../tag/tag.js';
import { ACCESS, RemoteKey, type Access } from './remote-key.js';

const WIDEST_ATOMIC = 8;
const MAX_MAPPED_BYTES = 2 ** 32 - WIDEST_ATOMIC;

export interface MemoryOptions {
  /** What peers may do. By default, both. */
  readonly access?: readonly Access[];
}

function checkLength(length: number): void {
  if (!Number.isInteger(length) || length < 0) {
    throw new UsageError(`the length to map must be a number of bytes, not ${length}`);
  }
  if (length > MAX_MAPPED_BYTES) {
    throw new UcxError(Status.EXCEEDS_LIMIT, `one mapping holds at most ${MAX_MAPPED_BYTES} bytes`);
  }
}

function allocate(length: number): Uint8Array {
  checkLength(length);
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new UcxError(Status.NO_MEMORY, `cannot allocate ${length} bytes: ${messageOf(cause)}`);
  }
}

/**
 * Memory that peers can reach with its key. JavaScript shows no pointers, so the address is made
 * up: its high half is a random number for the mapping, and its low half is an offset.
 */
export class Memory {
  readonly bytes: Uint8Array;
  readonly address: bigint;
  /** @internal */ readonly key: RemoteKey;
  private readonly number: number;

  /** @internal */
  constructor(
    private readonly mapped: Map<number, Memory>,
    source: Bytes | number,
    { access }: MemoryOptions,
  ) {
    this.bytes = typeof source === 'number' ? allocate(source) : bytesOf(source);
    checkLength(this.bytes.length);
    const allowed = maskOf(ACCESS, access) & (ACCESS.read | ACCESS.write);
    const random = new Int32Array(2);
    do this.number = crypto.getRandomValues(random)[0] >>> 2;
    while (this.number === 0 || mapped.has(this.number));
    // An address is aligned just when the bytes behind it are.
    this.address = bitsOf({ high: this.number, low: this.bytes.byteOffset % WIDEST_ATOMIC });
    this.key = new RemoteKey(this.address, this.bytes.length, allowed, random[1]);
    mapped.set(this.number, this);
  }

  /** Give these bytes to a peer, for `endpoint.unpackKey`. Whoever has them has access. */
  packKey(): Uint8Array {
    if (this.mapped.get(this.number) !== this) throw new UsageError('the memory is unmapped');
    return this.key.pack();
  }

  /** From now on, every access with this memory's key fails. */
  unmap(): void {
    if (this.mapped.get(this.number) === this) this.mapped.delete(this.number);
  }
}
