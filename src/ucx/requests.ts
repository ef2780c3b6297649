import { UsageError } from '../ucs/errors.js';
import { Status, statusText } from '../ucs/status.js';
import { MAX_INFO_STRING } from '../ucp/wire/limits.js';
import { SendRequest } from '../ucp/wire/send-request.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { fill, hasBit, type Masked } from './mapping.js';
import {
  requestHooks,
  trackings,
  ucp_request_t,
  type Tracking,
  type ucs_status_ptr_t,
} from './operate.js';

export interface ucp_request_attr_t extends Masked {
  debug_string?: string;
  readonly debug_string_size?: number;
  status?: Status;
  mem_type?: number;
}

/** Misuse throws, since most calls on requests have no status to return. */
function trackingOf(request: unknown): Tracking {
  const tracking = trackings.get(request as object);
  if (tracking) return tracking;
  throw new UsageError(`${String(request)} is not a request; test it with UCS_PTR_IS_PTR first`);
}

export function UCS_BIT(index: number): number {
  return 2 ** index;
}

export function UCS_PTR_IS_ERR(pointer: unknown): pointer is Status {
  return typeof pointer === 'number' && pointer < 0;
}

export function UCS_PTR_IS_PTR<Pointer>(pointer: Pointer): pointer is Pointer & object {
  return typeof pointer === 'object' && pointer !== null;
}

export function UCS_PTR_STATUS(pointer: ucs_status_ptr_t | object): Status {
  return UCS_PTR_IS_PTR(pointer) ? Status.INPROGRESS : (pointer ?? Status.OK);
}

export function UCS_STATUS_PTR(status: Status): ucs_status_ptr_t {
  return status === Status.OK ? null : status;
}

export function ucp_request_alloc(worker: Worker): ucp_request_t {
  return new ucp_request_t(worker.context);
}

/** Given a call's NULL or error in place of a request, it tells what that means. */
export function ucp_request_check_status(request: ucs_status_ptr_t | object): Status {
  if (!UCS_PTR_IS_PTR(request)) return UCS_PTR_STATUS(request);
  return trackingOf(request).request?.status ?? Status.OK;
}

export function ucp_request_is_completed(request: ucs_status_ptr_t | object): number {
  return Number(ucp_request_check_status(request) !== Status.INPROGRESS);
}

export function ucp_request_cancel(_worker: Worker, request: ucs_status_ptr_t | object): void {
  if (UCS_PTR_IS_PTR(request)) trackingOf(request).request?.cancel();
}

export function ucp_request_free(request: ucs_status_ptr_t | object): void {
  if (!UCS_PTR_IS_PTR(request)) return;
  const tracking = trackingOf(request);
  if (tracking.freed) return;
  tracking.freed = true;
  if (request instanceof ucp_request_t) {
    requestHooks.get(tracking.context)?.request_cleanup?.(request);
  }
}

export const ucp_request_release: typeof ucp_request_free = ucp_request_free;

export function ucp_request_query(handle: object, attr: ucp_request_attr_t): Status {
  const { field_mask, debug_string_size = MAX_INFO_STRING } = attr;
  const sized = hasBit(field_mask, C.UCP_REQUEST_ATTR_FIELD_INFO_STRING_SIZE);
  if (hasBit(field_mask, C.UCP_REQUEST_ATTR_FIELD_INFO_STRING) && !sized) {
    return Status.INVALID_PARAM;
  }
  const { request, context } = trackingOf(handle);
  const status = request?.status ?? Status.OK;
  const protocol = request instanceof SendRequest && (request.isOffer ? 'rendezvous' : 'eager');
  const state = request?.error?.message ?? statusText(status);
  const text = `${protocol || 'request'} over ${context.config.transport}: ${state}`;
  const debug_string = text.slice(0, Math.max(0, debug_string_size - 1));
  return fill(attr, [
    [C.UCP_REQUEST_ATTR_FIELD_INFO_STRING, { debug_string }],
    [C.UCP_REQUEST_ATTR_FIELD_STATUS, { status }],
    [C.UCP_REQUEST_ATTR_FIELD_MEM_TYPE, { mem_type: C.UCS_MEMORY_TYPE_HOST }],
  ]);
}
