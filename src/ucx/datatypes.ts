import { NO_PAYLOAD } from '../transport/frame.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { startOf, type Bytes } from '../ucp/data/bytes.js';
import type { Data, Packable } from '../ucp/data/datatypes.js';
import * as C from './constants.js';
import { attemptEarly } from './config.js';
import { masked, required, wants, type Masked, type Out, type Uint64 } from './mapping.js';

export interface ucp_dt_iov_t {
  readonly buffer: Bytes | null;
  readonly length: number;
}

export interface ucp_generic_dt_ops_t<State = unknown, Buffer = never, Context = unknown> {
  start_pack?(context: Context, buffer: Buffer, count: number): State;
  start_unpack?(context: Context, buffer: Buffer, count: number): State;
  packed_size(state: State): number;
  pack?(state: State, offset: number, dest: Uint8Array, max_length: number): number;
  unpack?(state: State, offset: number, src: Uint8Array, length: number): number | void;
  finish?(state: State): void;
}

export interface ucp_datatype_attr_t extends Masked {
  packed_size?: number;
  readonly buffer?: unknown;
  readonly count?: number;
}

const CLASSES = 2 ** C.UCP_DATATYPE_SHIFT;
export const BYTES = ucp_dt_make_contig(1);

const generics = new Map<number, { ops: ucp_generic_dt_ops_t; context: unknown }>();
let genericsMade = 0;

export function ucp_dt_make_contig(elem_size: number): number {
  return elem_size * CLASSES + C.UCP_DATATYPE_CONTIG;
}

export function ucp_dt_make_iov(): number {
  return C.UCP_DATATYPE_IOV;
}

export function ucp_dt_create_generic<State, Buffer, Context>(
  ops: ucp_generic_dt_ops_t<State, Buffer, Context>,
  context: Context,
  datatype_p: Out<number>,
): Status {
  datatype_p.value = ++genericsMade * CLASSES + C.UCP_DATATYPE_GENERIC;
  generics.set(datatype_p.value, { ops, context });
  return Status.OK;
}

export function ucp_dt_destroy(datatype: Uint64): void {
  generics.delete(Number(datatype));
}

/** Undefined unless the datatype is contiguous. */
export function contigSize(datatype: Uint64): number | undefined {
  const size = Number(datatype) / CLASSES;
  return Number.isInteger(size) ? size : undefined;
}

export function firstBytes(buffer: unknown, length: number): Uint8Array {
  const isCount = Number.isInteger(length) && length >= 0;
  const bytes = startOf((buffer ?? NO_PAYLOAD) as Bytes, isCount ? length : Infinity);
  if (!isCount || length > bytes.length) {
    throw new UsageError(`a buffer of ${bytes.length} bytes cannot hold ${length}`);
  }
  return bytes;
}

function packable(id: number, buffer: unknown, count: number, receiving: boolean): Packable {
  const { ops, context } = generics.get(id) ?? {};
  if (ops === undefined) throw new UsageError(`datatype ${id} does not exist, or is destroyed`);
  let state: unknown;
  return {
    // It starts only here, so that a call that is refused leaves nothing to finish.
    get packedSize(): number {
      state = ops[receiving ? 'start_unpack' : 'start_pack']?.(context, buffer as never, count);
      return ops.packed_size(state);
    },
    pack: (offset, into) => ops.pack?.(state, offset, into, into.length) ?? 0,
    unpack(offset, from): void {
      const status = ops.unpack ? ops.unpack(state, offset, from, from.length) : Status.UNSUPPORTED;
      if (typeof status === 'number' && status < 0) throw new UcxError(status as Status);
    },
    finish: () => ops.finish?.(state),
  };
}

/** What C says with a pointer, a count and a datatype. */
export function dataOf(buffer: unknown, count: number, datatype: Uint64, receiving: boolean): Data {
  const size = contigSize(datatype);
  if (size !== undefined) return firstBytes(buffer, count * size);
  if (Number(datatype) !== C.UCP_DATATYPE_IOV) {
    return packable(Number(datatype), buffer, count, receiving);
  }
  const entries = (buffer ?? []) as readonly ucp_dt_iov_t[];
  if (!Array.isArray(entries) || !(count >= 0 && count <= entries.length)) {
    throw new UsageError(`an IOV must be an array of ${count} entries { buffer, length }`);
  }
  return entries.slice(0, count).map((entry) => firstBytes(entry.buffer, entry.length));
}

function packedSize(buffer: unknown, count: number, datatype: Uint64): number {
  const size = contigSize(datatype);
  if (size !== undefined) return count * size;
  const data = dataOf(required('buffer', buffer), count, datatype, false);
  if (Array.isArray(data)) return data.reduce((sum, part: Bytes) => sum + part.byteLength, 0);
  const { packedSize, finish } = data as Packable;
  finish?.();
  return packedSize;
}

export function ucp_dt_query(datatype: Uint64, attr: ucp_datatype_attr_t): Status {
  const { buffer, count = 1 } = masked(attr, attr.field_mask, {
    buffer: C.UCP_DATATYPE_ATTR_FIELD_BUFFER,
    count: C.UCP_DATATYPE_ATTR_FIELD_COUNT,
  });
  if (!wants(attr, C.UCP_DATATYPE_ATTR_FIELD_PACKED_SIZE)) return Status.OK;
  return attemptEarly(null, () => (attr.packed_size = packedSize(buffer, count, datatype)));
}
