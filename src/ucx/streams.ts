import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { BYTES, contigSize } from './datatypes.js';
import { collected, report, type Out, type Uint64 } from './mapping.js';
import {
  legacy,
  operate,
  trackings,
  type Callback,
  type Param,
  type ucs_status_ptr_t,
} from './operate.js';
import { ucp_request_check_status } from './requests.js';

export interface ucp_stream_poll_ep_t {
  ep: Endpoint;
  user_data: unknown;
  flags: number;
}

export function ucp_stream_send_nbx(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  param?: Param,
): ucs_status_ptr_t {
  return operate(ep.worker, param, (args) =>
    ep.streamSend(args.source(buffer, count), args.options),
  );
}

export function ucp_stream_recv_nbx(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  length: Out<number> | null,
  param?: Param,
): ucs_status_ptr_t {
  return operate(
    ep.worker,
    param,
    (args) =>
      ep.streamRecv(args.target(buffer, count), {
        immediate: args.immediate,
        waitAll: args.hasFlag(C.UCP_STREAM_RECV_FLAG_WAITALL),
        elementSize: contigSize(args.fields.datatype ?? BYTES) ?? 1,
      }),
    {
      member: 'recv_stream',
      details: (request) => request.result(),
      completedAtOnce(request, { fields }) {
        for (const out of [length, fields.recv_info?.length]) {
          if (out) out.value = request.result() as number;
        }
      },
    },
  );
}

/** Gives the bytes, or NULL if there are none, or an error. */
export function ucp_stream_recv_data_nb(
  ep: Endpoint,
  length?: Out<number> | null,
): Uint8Array | null | Status {
  try {
    const data = ep.streamTake();
    if (data && length) length.value = data.length;
    return data ?? null;
  } catch (error) {
    return error instanceof UcxError && error === ep.error
      ? error.status
      : report(ep.worker.context, error);
  }
}

export const ucp_stream_data_release: (ep: Endpoint, data: unknown) => void = collected;

export function ucp_stream_recv_request_test(request: object, length_p: Out<number>): Status {
  const status = ucp_request_check_status(request);
  if (status !== Status.INPROGRESS) {
    length_p.value = trackings.get(request)?.request?.result() as number;
  }
  return status;
}

/** Fills the start of `poll_eps`, and gives how many it filled or an error. */
export function ucp_stream_worker_poll(
  worker: Worker,
  poll_eps: ucp_stream_poll_ep_t[],
  max_eps: number,
  flags = 0,
): number {
  try {
    const endpoints = worker.streamPoll(max_eps);
    endpoints.forEach((ep, index) => (poll_eps[index] = { ep, user_data: ep.userData, flags }));
    return endpoints.length;
  } catch (error) {
    return report(worker.context, error);
  }
}

export function ucp_stream_send_nb(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  cb?: Callback | null,
  flags = 0,
): ucs_status_ptr_t {
  return ucp_stream_send_nbx(ep, buffer, count, legacy(cb, { datatype, flags }));
}

export function ucp_stream_recv_nb(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  cb: Callback<[length: number]> | null,
  length: Out<number> | null,
  flags = 0,
): ucs_status_ptr_t {
  return ucp_stream_recv_nbx(ep, buffer, count, length, legacy(cb, { datatype, flags }));
}
