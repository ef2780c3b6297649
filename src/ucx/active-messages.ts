import { UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { ActiveMessage } from '../ucp/am/active-message.js';
import type { Bytes } from '../ucp/data/bytes.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { firstBytes } from './datatypes.js';
import { attempt, hasBit, masked, required, wants, type Masked, type Uint64 } from './mapping.js';
import { legacy, operate, type Callback, type Param, type ucs_status_ptr_t } from './operate.js';

export interface ucp_am_recv_param_t {
  readonly recv_attr: number;
  readonly reply_ep: Endpoint | null;
}

/** With the RNDV flag, `data` is empty and only stands for the message. */
export type ucp_am_recv_callback_t<Arg> = (
  arg: Arg,
  header: Uint8Array,
  header_length: number,
  data: Uint8Array,
  length: number,
  param: ucp_am_recv_param_t,
) => number | void;

export type ucp_am_callback_t<Arg> = (
  arg: Arg,
  data: Uint8Array,
  length: number,
  reply_ep: Endpoint | null,
  flags: number,
) => number | void;

export interface ucp_am_handler_param_t<Arg> extends Masked {
  readonly id?: number;
  readonly flags?: number;
  readonly cb?: ucp_am_recv_callback_t<Arg> | null;
  readonly arg?: Arg;
}

/** C names a message by its data. */
const messages = new WeakMap<object, ActiveMessage>();

function descriptorOf(message: ActiveMessage): Uint8Array {
  const descriptor = message.data ?? new Uint8Array(0);
  messages.set(descriptor, message);
  return descriptor;
}

/** Acts on the status that a handler gave. */
function conclude(worker: Worker, message: ActiveMessage, mayHold: boolean, given: unknown): void {
  const status = typeof given === 'number' ? (given as Status) : Status.OK;
  if (status === Status.INPROGRESS && mayHold) return message.hold();
  if (message.data && status !== Status.OK) {
    worker.context.logger.log('error', `a handler cannot return status ${status} for this message`);
  }
  message.release(status);
}

export function ucp_worker_set_am_recv_handler<Arg>(
  worker: Worker,
  param: ucp_am_handler_param_t<Arg>,
): Status {
  const { id, flags, cb, arg } = masked(param, param.field_mask, {
    id: C.UCP_AM_HANDLER_PARAM_FIELD_ID,
    flags: C.UCP_AM_HANDLER_PARAM_FIELD_FLAGS,
    cb: C.UCP_AM_HANDLER_PARAM_FIELD_CB,
    arg: C.UCP_AM_HANDLER_PARAM_FIELD_ARG,
  });
  const eager = hasBit(flags, C.UCP_AM_FLAG_PERSISTENT_DATA) ? C.UCP_AM_RECV_ATTR_FLAG_DATA : 0;
  const handler = (message: ActiveMessage): void => {
    const { header, length, replyEndpoint: reply_ep = null } = message;
    const kind = message.data ? eager : C.UCP_AM_RECV_ATTR_FLAG_RNDV;
    const recv_attr = kind | (reply_ep ? C.UCP_AM_RECV_ATTR_FIELD_REPLY_EP : 0);
    const data = descriptorOf(message);
    const status = cb?.(arg as Arg, header, header.length, data, length, { recv_attr, reply_ep });
    conclude(worker, message, kind !== 0, status);
  };
  return attempt(worker.context, () => {
    // NULL removes a handler, but the field must be there.
    const given =
      wants(param, C.UCP_AM_HANDLER_PARAM_FIELD_CB) &&
      ('cb' in param || param.field_mask !== undefined);
    if (!given) required('cb', undefined);
    worker.onActiveMessage(required('id', id), cb && handler);
  });
}

/** Every message comes whole and may be held, so C's flags would change nothing. */
export const ucp_worker_set_am_handler: <Arg>(
  worker: Worker,
  id: number,
  cb: ucp_am_callback_t<Arg> | null,
  arg: Arg,
  flags?: number,
) => Status = (worker, id, cb, arg) => {
  const handler = (message: ActiveMessage): void => {
    const { data, header, length, replyEndpoint = null } = message;
    if (data === undefined || header.length > 0) {
      worker.context.logger.log('warn', `the older handler ${id} takes no header or rendezvous`);
      return message.release(Status.INVALID_PARAM);
    }
    const status = cb?.(
      arg,
      descriptorOf(message),
      length,
      replyEndpoint,
      C.UCP_CB_PARAM_FLAG_DATA,
    );
    conclude(worker, message, true, status);
  };
  return attempt(worker.context, () => worker.onActiveMessage(id, cb ? handler : undefined));
};

export function ucp_am_send_nbx(
  ep: Endpoint,
  id: number,
  header: Bytes | null,
  header_length: number,
  buffer: unknown,
  count: number,
  param?: Param,
): ucs_status_ptr_t {
  return operate(ep.worker, param, (args) => {
    const rendezvous = args.hasFlag(C.UCP_AM_SEND_FLAG_RNDV) ? 'rendezvous' : undefined;
    return ep.amSend(id, args.source(buffer, count), {
      header: firstBytes(header, header_length),
      reply: args.hasFlag(C.UCP_AM_SEND_FLAG_REPLY),
      protocol: args.hasFlag(C.UCP_AM_SEND_FLAG_EAGER) ? 'eager' : rendezvous,
      immediate: args.immediate,
    });
  });
}

export function ucp_am_send_nb(
  ep: Endpoint,
  id: number,
  buffer: unknown,
  count: number,
  datatype: Uint64,
  cb?: Callback | null,
  flags = 0,
): ucs_status_ptr_t {
  const param = legacy(cb, { datatype, flags: flags | C.UCP_AM_SEND_FLAG_EAGER });
  return ucp_am_send_nbx(ep, id, null, 0, buffer, count, param);
}

export function ucp_am_recv_data_nbx(
  worker: Worker,
  data_desc: object,
  buffer: unknown,
  count: number,
  param?: Param,
): ucs_status_ptr_t {
  return operate(
    worker,
    param,
    (args) => {
      const message = messages.get(data_desc);
      if (message) return message.receive(args.target(buffer, count), args.options);
      throw new UsageError('the descriptor must be the data that a handler was given');
    },
    {
      member: 'recv_am',
      details: (request) => request.result(),
      completedAtOnce: (request, { fields }) =>
        Object.assign(fields.recv_info?.length ?? {}, { value: request.result() }),
    },
  );
}

export function ucp_am_data_release(_worker: Worker, data: object): void {
  messages.get(data)?.release();
}
