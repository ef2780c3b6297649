import { UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Bytes } from '../ucp/data/bytes.js';
import type { Endpoint } from '../ucp/endpoint.js';
import { ATOMIC_OPERATIONS, readUnsigned, writeUnsigned } from '../ucp/rma/atomics.js';
import type { RemoteKey } from '../ucp/rma/remote-key.js';
import * as C from './constants.js';
import { BYTES, contigSize, firstBytes, ucp_dt_make_contig } from './datatypes.js';
import { uint64, type Out, type Uint64 } from './mapping.js';
import {
  finalStatus,
  legacy,
  operate,
  type Callback,
  type Param,
  type ucs_status_ptr_t,
} from './operate.js';
import { UCS_PTR_IS_ERR } from './requests.js';

/** `ucp_atomic_post` numbers its operations differently. */
const POST_OPCODES = [
  C.UCP_ATOMIC_OP_ADD,
  C.UCP_ATOMIC_OP_AND,
  C.UCP_ATOMIC_OP_OR,
  C.UCP_ATOMIC_OP_XOR,
];

export function ucp_atomic_op_nbx(
  ep: Endpoint,
  opcode: number,
  buffer: Bytes,
  count: number,
  remote_addr: Uint64,
  rkey: RemoteKey,
  param?: Param,
): ucs_status_ptr_t {
  return operate(ep.worker, param, ({ fields: { datatype = BYTES, reply_buffer }, immediate }) => {
    const size = contigSize(datatype);
    if (count !== 1 || (size !== 4 && size !== 8)) {
      throw new UsageError(
        'an atomic takes a count of 1 and a contiguous datatype of 4 or 8 bytes',
      );
    }
    const operation = ATOMIC_OPERATIONS[opcode];
    const address = uint64('remote_addr', remote_addr);
    const given = readUnsigned(firstBytes(buffer, size));
    const options = { bits: size === 4 ? 32 : 64, immediate } as const;
    if (!reply_buffer) return ep.atomicPost(operation as 'add', given, address, rkey, options);

    // For cswap, the operand is what to compare with, and the reply buffer brings the new value.
    const reply = firstBytes(reply_buffer, size);
    const operand = operation === 'cswap' ? readUnsigned(reply) : given;
    return ep
      .atomicFetch(operation, operand, address, rkey, { ...options, compare: given })
      .whenDone((request) => request.error ?? writeUnsigned(reply, request.result()));
  });
}

/** Its first four bytes are the low half. */
function cell(value: Uint64): Uint8Array {
  const bytes = new Uint8Array(8);
  writeUnsigned(bytes, uint64('the value', value));
  return bytes;
}

export function ucp_atomic_post(
  ep: Endpoint,
  opcode: number,
  value: Uint64,
  op_size: number,
  remote_addr: Uint64,
  rkey: RemoteKey,
): Status {
  const param = { datatype: ucp_dt_make_contig(op_size) };
  const pointer = ucp_atomic_op_nbx(
    ep,
    POST_OPCODES[opcode],
    cell(value),
    1,
    remote_addr,
    rkey,
    param,
  );
  return UCS_PTR_IS_ERR(pointer) ? pointer : Status.OK;
}

export function ucp_atomic_fetch_nb(
  ep: Endpoint,
  opcode: number,
  value: Uint64,
  result: Bytes,
  op_size: number,
  remote_addr: Uint64,
  rkey: RemoteKey,
  cb?: Callback | null,
): ucs_status_ptr_t {
  const param = legacy(cb, { datatype: ucp_dt_make_contig(op_size), reply_buffer: result });
  return ucp_atomic_op_nbx(ep, opcode, cell(value), 1, remote_addr, rkey, param);
}

type Post = (ep: Endpoint, value: Uint64, remote_addr: Uint64, rkey: RemoteKey) => Promise<Status>;
type Target<Value> = [remote_addr: Uint64, rkey: RemoteKey, result: Out<Value> | ArrayBufferView];
type Fetch<Value> = (ep: Endpoint, value: Uint64, ...target: Target<Value>) => Promise<Status>;
type Cswap<Value> = (
  ep: Endpoint,
  compare: Uint64,
  swap: Uint64,
  ...target: Target<Value>
) => Promise<Status>;

function blockingAdd(size: number): Post {
  const param = { datatype: ucp_dt_make_contig(size) };
  return async (ep, value, remote_addr, rkey) =>
    finalStatus(
      ep.worker,
      ucp_atomic_op_nbx(ep, C.UCP_ATOMIC_OP_ADD, cell(value), 1, remote_addr, rkey, param),
    );
}

/** @param swap is for cswap alone */
function blocking<Value>(opcode: number, size: number): Cswap<Value> {
  return async (ep, value, swap, remote_addr, rkey, result) => {
    const old = cell(swap).subarray(0, size);
    const pointer = ucp_atomic_fetch_nb(ep, opcode, value, old, size, remote_addr, rkey);
    const status = await finalStatus(ep.worker, pointer);
    if (status !== Status.OK) return status;
    if (ArrayBuffer.isView(result)) firstBytes(result, size).set(old);
    else result.value = (size === 4 ? Number(readUnsigned(old)) : readUnsigned(old)) as Value;
    return status;
  };
}

function blockingFetch<Value>(opcode: number, size: number): Fetch<Value> {
  return (ep, value, ...target) => blocking<Value>(opcode, size)(ep, value, 0, ...target);
}

export const ucp_atomic_add32: Post = blockingAdd(4);
export const ucp_atomic_add64: Post = blockingAdd(8);
export const ucp_atomic_fadd32: Fetch<number> = blockingFetch(C.UCP_ATOMIC_OP_ADD, 4);
export const ucp_atomic_fadd64: Fetch<bigint> = blockingFetch(C.UCP_ATOMIC_OP_ADD, 8);
export const ucp_atomic_swap32: Fetch<number> = blockingFetch(C.UCP_ATOMIC_OP_SWAP, 4);
export const ucp_atomic_swap64: Fetch<bigint> = blockingFetch(C.UCP_ATOMIC_OP_SWAP, 8);
export const ucp_atomic_cswap32: Cswap<number> = blocking(C.UCP_ATOMIC_OP_CSWAP, 4);
export const ucp_atomic_cswap64: Cswap<bigint> = blocking(C.UCP_ATOMIC_OP_CSWAP, 8);
