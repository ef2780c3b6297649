import { UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Request } from '../ucp/request.js';
import { ProbedMessage } from '../ucp/tag/tag-calls.js';
import { TagReceive, type TagInfo } from '../ucp/tag/tag-receive.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { report, uint64, type Uint64 } from './mapping.js';
import {
  asksForRequest,
  legacy,
  operate,
  trackings,
  type Callback,
  type Param,
  type Reporting,
  type ucp_tag_recv_info_t,
  type ucs_status_ptr_t,
} from './operate.js';
import { ucp_request_check_status, UCS_PTR_IS_ERR, UCS_PTR_STATUS } from './requests.js';

export type { ucp_tag_recv_info_t };
type ReceiveCallback = Callback<[info: Required<ucp_tag_recv_info_t>]>;

/** The older receives give a request even for a message that is already there. */
const ALWAYS_A_REQUEST =
  C.UCP_OP_ATTR_FLAG_NO_IMM_CMPL |
  C.UCP_OP_ATTR_FIELD_CALLBACK |
  C.UCP_OP_ATTR_FIELD_DATATYPE |
  C.UCP_OP_ATTR_FIELD_REQUEST;

function infoOf({ tag, length }: TagInfo): ucp_tag_recv_info_t {
  return { sender_tag: tag, length };
}

function resultOf(request: Request<unknown> | undefined): ucp_tag_recv_info_t {
  return request instanceof TagReceive ? infoOf(request.result()) : {};
}

const RECEIVE: Reporting = {
  member: 'recv',
  details: resultOf,
  completedAtOnce: (request, { fields }) =>
    Object.assign(fields.recv_info?.tag_info ?? {}, resultOf(request)),
  needsRequest: (request, args) =>
    asksForRequest(request, args) || (request instanceof TagReceive && request.offered),
};

export function ucp_tag_send_nbx(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  tag: Uint64,
  param?: Param,
): ucs_status_ptr_t {
  return operate(ep.worker, param, (args) =>
    ep.tagSend(args.source(buffer, count), uint64('the tag', tag), args.options),
  );
}

export function ucp_tag_send_sync_nbx(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  tag: Uint64,
  param?: Param,
): ucs_status_ptr_t {
  return operate(ep.worker, param, (args) =>
    ep.tagSendSync(args.source(buffer, count), uint64('the tag', tag)),
  );
}

export function ucp_tag_recv_nbx(
  worker: Worker,
  buffer: unknown,
  count: number,
  tag: Uint64,
  tag_mask: Uint64,
  param?: Param,
): ucs_status_ptr_t {
  return operate(
    worker,
    param,
    (args) => {
      const [wanted, mask] = [uint64('the tag', tag), uint64('the mask', tag_mask)];
      return worker.tagRecv(args.target(buffer, count), wanted, mask, args.options);
    },
    RECEIVE,
  );
}

export function ucp_tag_probe_nb(
  worker: Worker,
  tag: Uint64,
  tag_mask: Uint64,
  remove: number | boolean,
  info?: ucp_tag_recv_info_t,
): TagInfo | null {
  try {
    const [wanted, mask] = [uint64('the tag', tag), uint64('the mask', tag_mask)];
    const message = remove ? worker.tagTake(wanted, mask) : worker.tagProbe(wanted, mask);
    if (message && info) Object.assign(info, infoOf(message));
    return message ?? null;
  } catch (error) {
    report(worker.context, error);
    return null;
  }
}

export function ucp_tag_msg_recv_nbx(
  worker: Worker,
  buffer: unknown,
  count: number,
  message: TagInfo | null,
  param?: Param,
): ucs_status_ptr_t {
  return operate(
    worker,
    param,
    (args) => {
      if (message instanceof ProbedMessage)
        return message.receive(args.target(buffer, count), args.options);
      throw new UsageError('the message must come from a probe with remove set');
    },
    RECEIVE,
  );
}

export function ucp_tag_recv_request_test(request: object, info: ucp_tag_recv_info_t): Status {
  const status = ucp_request_check_status(request);
  if (status !== Status.INPROGRESS) Object.assign(info, resultOf(trackings.get(request)?.request));
  return status;
}

/** `info` is filled in only for a tagged receive. */
export function ucp_request_test(request: object, info?: ucp_tag_recv_info_t | null): Status {
  return ucp_tag_recv_request_test(request, info ?? {});
}

export function ucp_tag_send_nb(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  tag: Uint64,
  cb?: Callback | null,
): ucs_status_ptr_t {
  return ucp_tag_send_nbx(ep, buffer, count, tag, legacy(cb, { datatype }));
}

export function ucp_tag_send_nbr(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  tag: Uint64,
  request: object,
): Status {
  return UCS_PTR_STATUS(ucp_tag_send_nbx(ep, buffer, count, tag, { datatype, request }));
}

export function ucp_tag_send_sync_nb(
  ep: Endpoint,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  tag: Uint64,
  cb?: Callback | null,
): ucs_status_ptr_t {
  return ucp_tag_send_sync_nbx(ep, buffer, count, tag, legacy(cb, { datatype }));
}

export function ucp_tag_recv_nb(
  worker: Worker,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  tag: Uint64,
  tag_mask: Uint64,
  cb?: ReceiveCallback | null,
): ucs_status_ptr_t {
  const param = legacy(cb, { op_attr_mask: ALWAYS_A_REQUEST, datatype });
  return ucp_tag_recv_nbx(worker, buffer, count, tag, tag_mask, param);
}

export function ucp_tag_recv_nbr(
  worker: Worker,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  tag: Uint64,
  tag_mask: Uint64,
  request: object,
): Status {
  const param = { op_attr_mask: ALWAYS_A_REQUEST, datatype, request };
  const pointer = ucp_tag_recv_nbx(worker, buffer, count, tag, tag_mask, param);
  return UCS_PTR_IS_ERR(pointer) ? pointer : Status.OK;
}

export function ucp_tag_msg_recv_nb(
  worker: Worker,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  message: TagInfo | null,
  cb?: ReceiveCallback | null,
): ucs_status_ptr_t {
  const param = legacy(cb, { op_attr_mask: ALWAYS_A_REQUEST, datatype });
  return ucp_tag_msg_recv_nbx(worker, buffer, count, message, param);
}
