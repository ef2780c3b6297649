import { UcxError, UsageError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';

const KEY_VERSION = 1;
const PACKED_BYTES = 22;

/** What peers may do to mapped memory. Atomics need both. */
export const ACCESS = { read: 1, write: 2 } as const;
export type Access = keyof typeof ACCESS;

/** Grants access to a peer's mapped memory: `length` bytes from `address`. */
export class RemoteKey {
  /** @internal */
  constructor(
    readonly address: bigint,
    readonly length: number,
    /** @internal */ readonly allowed: number,
    /** @internal */ readonly secret: number,
  ) {}

  /** @internal Bytes after the key are ignored. */
  static unpack({ buffer, byteOffset, length }: Uint8Array): RemoteKey {
    const view = new DataView(buffer, byteOffset, length);
    if (length < PACKED_BYTES || view.getUint8(0) !== KEY_VERSION) {
      throw new UsageError('these bytes are not a packed remote key, or are cut');
    }
    const size = Number(view.getBigUint64(14));
    return new RemoteKey(view.getBigUint64(6), size, view.getUint8(1), view.getInt32(2));
  }

  /** @internal */
  pack(): Uint8Array {
    const view = new DataView(new ArrayBuffer(PACKED_BYTES));
    view.setUint8(0, KEY_VERSION);
    view.setUint8(1, this.allowed);
    view.setInt32(2, this.secret);
    view.setBigUint64(6, this.address);
    view.setBigUint64(14, BigInt(this.length));
    return new Uint8Array(view.buffer);
  }

  /** @internal Why an access is not allowed. The initiator asks its copy; the target, its own. */
  refusal(address: bigint, length: number, needed: number): UcxError | undefined {
    const offset = Number(address - this.address);
    if (offset < 0 || offset + length > this.length) {
      const problem = `${length} bytes at offset ${offset} are outside the ${this.length} mapped`;
      return new UcxError(Status.OUT_OF_RANGE, problem);
    }
    const missing = needed & ~this.allowed;
    if (missing === 0) return undefined;
    const deed = missing & ACCESS.write ? 'write' : 'read';
    return new UcxError(Status.REJECTED, `the memory is not mapped for peers to ${deed}`);
  }
}

export function misaligned(address: bigint, size: number): UcxError | undefined {
  if (address % BigInt(size) === 0n) return undefined;
  return new UsageError(`the address of a ${8 * size}-bit atomic must be a multiple of ${size}`);
}
