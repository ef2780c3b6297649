import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Bytes } from '../ucp/data/bytes.js';
import type { Context } from '../ucp/context.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Memory } from '../ucp/rma/memory.js';
import type { RemoteKey } from '../ucp/rma/remote-key.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { firstBytes } from './datatypes.js';
import {
  attempt,
  checkHostMemory,
  collected,
  fill,
  hasBit,
  masked,
  namesIn,
  required,
  uint64,
  type Masked,
  type Out,
  type Uint64,
} from './mapping.js';
import {
  asksForRequest,
  finalStatus,
  legacy,
  operate,
  type Callback,
  type Param,
  type Reporting,
  type ucs_status_ptr_t,
} from './operate.js';
import { UCS_PTR_STATUS } from './requests.js';

export interface ucp_mem_map_params_t extends Masked {
  /** The buffer to map. */
  readonly address?: Bytes | null;
  readonly length?: number;
  readonly flags?: number;
  readonly prot?: number;
  readonly memory_type?: number;
}

export interface ucp_mem_attr_t extends Masked {
  /** What peers use as the remote address. */
  address?: bigint;
  /** The memory itself, since `address` is no pointer here. */
  buffer?: Uint8Array;
  length?: number;
  mem_type?: number;
}

export interface ucp_mem_advise_params_t extends Masked {
  /** A part of the mapped buffer, or its remote address. */
  readonly address?: Bytes | bigint;
  readonly length?: number;
  readonly advice?: number;
}

const PROTECTION = { read: C.UCP_MEM_MAP_PROT_REMOTE_READ, write: C.UCP_MEM_MAP_PROT_REMOTE_WRITE };

export function ucp_mem_map(
  context: Context,
  params: ucp_mem_map_params_t,
  memh_p: Out<Memory>,
): Status {
  const { address, length, flags, prot, memory_type } = masked(params, params.field_mask, {
    address: C.UCP_MEM_MAP_PARAM_FIELD_ADDRESS,
    length: C.UCP_MEM_MAP_PARAM_FIELD_LENGTH,
    flags: C.UCP_MEM_MAP_PARAM_FIELD_FLAGS,
    prot: C.UCP_MEM_MAP_PARAM_FIELD_PROT,
    memory_type: C.UCP_MEM_MAP_PARAM_FIELD_MEMORY_TYPE,
  });
  return attempt(context, () => {
    checkHostMemory(memory_type);
    if (hasBit(flags, C.UCP_MEM_MAP_FIXED)) {
      throw new UcxError(Status.UNSUPPORTED, 'memory cannot be put at a fixed address');
    }
    const size = required('length', length);
    const source = hasBit(flags, C.UCP_MEM_MAP_ALLOCATE) ? size : firstBytes(address, size);
    const access = prot === undefined ? undefined : namesIn(prot, PROTECTION);
    memh_p.value = context.mapMemory(source, { access });
  });
}

export function ucp_mem_unmap(_context: Context, memh: Memory): Status {
  memh.unmap();
  return Status.OK;
}

export function ucp_mem_query({ address, bytes }: Memory, attr: ucp_mem_attr_t): Status {
  return fill(attr, [
    [C.UCP_MEM_ATTR_FIELD_ADDRESS, { address: bytes.length > 0 ? address : 0n, buffer: bytes }],
    [C.UCP_MEM_ATTR_FIELD_LENGTH, { length: bytes.length }],
    [C.UCP_MEM_ATTR_FIELD_MEM_TYPE, { mem_type: C.UCS_MEMORY_TYPE_HOST }],
  ]);
}

/** Negative if the address is in other memory. */
function offsetIn(memh: Memory, address: Bytes | bigint): number {
  if (typeof address === 'bigint') return Number(address - memh.address);
  const { buffer, byteOffset } = firstBytes(address, 0);
  return buffer === memh.bytes.buffer ? byteOffset - memh.bytes.byteOffset : -1;
}

/** The advice is checked, and changes nothing. */
export function ucp_mem_advise(
  context: Context,
  memh: Memory,
  params: ucp_mem_advise_params_t,
): Status {
  const { address, length, advice } = masked(params, params.field_mask, {
    address: C.UCP_MEM_ADVISE_PARAM_FIELD_ADDRESS,
    length: C.UCP_MEM_ADVISE_PARAM_FIELD_LENGTH,
    advice: C.UCP_MEM_ADVISE_PARAM_FIELD_ADVICE,
  });
  return attempt(context, () => {
    const offset = offsetIn(memh, required('address', address));
    if (offset < 0 || offset + required('length', length) > memh.bytes.length) {
      throw new UsageError('the range is not within the mapped memory');
    }
    if (required('advice', advice) !== C.UCP_MADV_NORMAL && advice !== C.UCP_MADV_WILLNEED) {
      throw new UsageError(`advice ${advice} is neither UCP_MADV_NORMAL nor UCP_MADV_WILLNEED`);
    }
  });
}

export function ucp_rkey_pack(
  context: Context,
  memh: Memory,
  rkey_buffer_p: Out<Uint8Array>,
  size_p: Out<number> = {},
): Status {
  return attempt(context, () => {
    rkey_buffer_p.value = memh.packKey();
    size_p.value = rkey_buffer_p.value.length;
  });
}

export function ucp_ep_rkey_unpack(
  ep: Endpoint,
  rkey_buffer: Bytes,
  rkey_p: Out<RemoteKey>,
): Status {
  return attempt(ep.worker.context, () => (rkey_p.value = ep.unpackKey(rkey_buffer)));
}

/** Gives an order of keys, in which those of one mapping are equal. `params` has no fields. */
export function ucp_rkey_compare(
  worker: Worker,
  rkey1: RemoteKey,
  rkey2: RemoteKey,
  params: Masked | null,
  result: Out<number> | null,
): Status {
  return attempt(worker.context, () => {
    if (params?.field_mask) throw new UsageError('field_mask must be 0');
    const order = Number(rkey1.address - rkey2.address) || rkey1.secret - rkey2.secret;
    required('result', result).value = Math.sign(order);
  });
}

export const ucp_rkey_buffer_release: (rkey_buffer: Bytes) => void = collected;
export const ucp_rkey_destroy: (rkey: RemoteKey) => void = collected;

/** A peer's memory is never mapped into this process. */
export const ucp_rkey_ptr: (rkey: RemoteKey, raddr: Uint64, addr_p: Out<unknown>) => Status = () =>
  Status.UNREACHABLE;

/** Nothing to move never gives a request. */
function transferOf(count: number): Reporting {
  return { needsRequest: (request, args) => count > 0 && asksForRequest(request, args) };
}

export function ucp_put_nbx(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  remote_addr: Uint64,
  rkey: RemoteKey,
  param?: Param,
): ucs_status_ptr_t {
  return operate(
    ep.worker,
    param,
    (args) =>
      ep.put(args.source(buffer, count), uint64('remote_addr', remote_addr), rkey, args.options),
    transferOf(count),
  );
}

export function ucp_get_nbx(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  remote_addr: Uint64,
  rkey: RemoteKey,
  param?: Param,
): ucs_status_ptr_t {
  return operate(
    ep.worker,
    param,
    (args) =>
      ep.get(args.target(buffer, count), uint64('remote_addr', remote_addr), rkey, args.options),
    transferOf(count),
  );
}

type Transfer = [
  ep: Endpoint,
  buffer: Bytes | null,
  length: number,
  remote_addr: Uint64,
  rkey: RemoteKey,
];

export function ucp_put_nb(
  ...[ep, buffer, length, remote_addr, rkey, cb]: [...Transfer, cb?: Callback | null]
): ucs_status_ptr_t {
  return ucp_put_nbx(ep, buffer, length, remote_addr, rkey, legacy(cb));
}

export function ucp_get_nb(
  ...[ep, buffer, length, remote_addr, rkey, cb]: [...Transfer, cb?: Callback | null]
): ucs_status_ptr_t {
  return ucp_get_nbx(ep, buffer, length, remote_addr, rkey, legacy(cb));
}

export function ucp_put_nbi(...transfer: Transfer): Status {
  return UCS_PTR_STATUS(ucp_put_nbx(...transfer));
}

export function ucp_get_nbi(...transfer: Transfer): Status {
  return UCS_PTR_STATUS(ucp_get_nbx(...transfer));
}

export function ucp_put(...transfer: Transfer): Promise<Status> {
  return finalStatus(transfer[0].worker, ucp_put_nbx(...transfer));
}

export function ucp_get(...transfer: Transfer): Promise<Status> {
  return finalStatus(transfer[0].worker, ucp_get_nbx(...transfer));
}
