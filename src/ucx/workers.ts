import { Status } from '../ucs/status.js';
import { unpackAddress } from '../ucp/address.js';
import { MAX_HEADER_BYTES } from '../ucp/am/send.js';
import type { Context } from '../ucp/context.js';
import { bytesOf, type Bytes } from '../ucp/data/bytes.js';
import { EVENTS } from '../ucp/flags.js';
import { MAX_INFO_STRING } from '../ucp/wire/limits.js';
import type { Worker } from '../ucp/worker.js';
import { attemptEarly } from './config.js';
import * as C from './constants.js';
import {
  attempt,
  attemptAsync,
  clientIds,
  collected,
  fill,
  masked,
  namesIn,
  uint64,
  type Masked,
  type Out,
  type Uint64,
} from './mapping.js';
import {
  finalStatus,
  legacy,
  operate,
  type Callback,
  type Param,
  type ucs_status_ptr_t,
} from './operate.js';

export interface ucp_worker_params_t extends Masked {
  readonly events?: number;
  readonly name?: string;
  readonly client_id?: Uint64;
  /** `thread_mode` and the hints, which change nothing here. */
  readonly [hint: string]: unknown;
}

export interface ucp_worker_attr_t extends Masked {
  thread_mode?: number;
  address?: Uint8Array;
  address_length?: number;
  max_am_header?: number;
  name?: string;
  max_debug_string?: number;
}

export interface ucp_worker_address_attr_t extends Masked {
  worker_uid?: bigint;
}

/** A promise, because Node cannot open a port within a call. */
export function ucp_worker_create(
  context: Context,
  params: ucp_worker_params_t | null,
  worker_p: Out<Worker>,
): Promise<Status> {
  const { events, name, client_id } = masked(params, params?.field_mask, {
    events: C.UCP_WORKER_PARAM_FIELD_EVENTS,
    name: C.UCP_WORKER_PARAM_FIELD_NAME,
    client_id: C.UCP_WORKER_PARAM_FIELD_CLIENT_ID,
  });
  return attemptAsync(context, async () => {
    // EDGE says how events are reported, so alone it leaves all of them on.
    const kinds = events === C.UCP_WAKEUP_EDGE ? undefined : events;
    const wakeupEvents = kinds === undefined ? undefined : namesIn(kinds, EVENTS);
    const clientId = uint64('client_id', client_id ?? 0);
    worker_p.value = await context.createWorker({ name, wakeupEvents });
    clientIds.set(worker_p.value, clientId);
  });
}

export function ucp_worker_destroy(worker: Worker): Promise<void> {
  return worker.close();
}

export function ucp_worker_query({ address, name }: Worker, attr: ucp_worker_attr_t): Status {
  return fill(attr, [
    [C.UCP_WORKER_ATTR_FIELD_THREAD_MODE, { thread_mode: C.UCS_THREAD_MODE_SINGLE }],
    [C.UCP_WORKER_ATTR_FIELD_ADDRESS, { address: address.slice(), address_length: address.length }],
    [C.UCP_WORKER_ATTR_FIELD_MAX_AM_HEADER, { max_am_header: MAX_HEADER_BYTES }],
    [C.UCP_WORKER_ATTR_FIELD_NAME, { name }],
    [C.UCP_WORKER_ATTR_FIELD_MAX_INFO_STRING, { max_debug_string: MAX_INFO_STRING }],
  ]);
}

export function ucp_worker_get_address(
  { address }: Worker,
  address_p: Out<Uint8Array>,
  address_length_p: Out<number> = {},
): Status {
  address_p.value = address.slice();
  address_length_p.value = address.length;
  return Status.OK;
}

export const ucp_worker_release_address: (worker: Worker, address: Uint8Array) => void = collected;

export function ucp_worker_address_query(address: Bytes, attr: ucp_worker_address_attr_t): Status {
  return attemptEarly(null, () => {
    const { id } = unpackAddress(bytesOf(address));
    const fold = (uid: bigint, letter: string): bigint =>
      BigInt.asUintN(64, 37n * uid + BigInt(letter.charCodeAt(0)));
    fill(attr, [[C.UCP_WORKER_ADDRESS_ATTR_FIELD_UID, { worker_uid: [...id].reduce(fold, 0n) }]]);
  });
}

export function ucp_worker_progress(worker: Worker): number {
  return worker.progress();
}

export function ucp_worker_wait(worker: Worker): Promise<Status> {
  return attemptAsync(worker.context, () => worker.wait());
}

/** As in UCX, any event ends the wait, so the address plays no part: look at the memory again. */
export const ucp_worker_wait_mem: (worker: Worker, address: unknown) => Promise<void> = (worker) =>
  worker.closed ? Promise.resolve() : worker.wakeup.nextEvent();

export function ucp_worker_arm(worker: Worker): Status {
  let armed = false;
  return attempt(worker.context, () => (armed = worker.arm())) || (armed ? Status.OK : Status.BUSY);
}

export function ucp_worker_signal(worker: Worker): Status {
  return attempt(worker.context, () => worker.signal());
}

/** JavaScript cannot poll a descriptor. Await `ucp_worker_wait`. */
export const ucp_worker_get_efd: (worker: Worker, fd: Out<number>) => Status = () =>
  Status.UNSUPPORTED;

export function ucp_worker_fence(worker: Worker): Status {
  worker.fence();
  return Status.OK;
}

export function ucp_worker_flush_nbx(worker: Worker, param?: Param): ucs_status_ptr_t {
  return operate(worker, param, () => worker.flush());
}

export function ucp_worker_flush_nb(
  worker: Worker,
  flags = 0,
  cb?: Callback | null,
): ucs_status_ptr_t {
  return ucp_worker_flush_nbx(worker, legacy(cb, { flags }));
}

export function ucp_worker_flush(worker: Worker): Promise<Status> {
  return finalStatus(worker, ucp_worker_flush_nbx(worker));
}
