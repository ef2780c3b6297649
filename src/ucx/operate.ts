// What every non-blocking call shares: its parameters, its callback and its three-way return.
import { Status } from '../ucs/status.js';
import type { Bytes } from '../ucp/data/bytes.js';
import type { Context } from '../ucp/context.js';
import type { Data } from '../ucp/data/datatypes.js';
import type { Request } from '../ucp/request.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { BYTES, dataOf } from './datatypes.js';
import { checkHostMemory, hasBit, masked, report, type Out, type Uint64 } from './mapping.js';

export interface ucp_tag_recv_info_t {
  sender_tag?: bigint;
  length?: number;
}

export type Callback<Rest extends unknown[] = []> = (
  request: ucp_request_t,
  status: Status,
  ...rest: Rest
) => void;

interface CallbackUnion {
  readonly send?: Callback<[user_data: never]>;
  readonly recv?: Callback<[info: Required<ucp_tag_recv_info_t>, user_data: never]>;
  readonly recv_stream?: Callback<[length: number, user_data: never]>;
  readonly recv_am?: Callback<[length: number, user_data: never]>;
}

export interface ucp_request_param_t {
  /** Left out, every field counts. */
  readonly op_attr_mask?: Uint64;
  /** From `ucp_request_alloc`, or any object. */
  readonly request?: object | null;
  /** A member of C's union, or just the function. */
  readonly cb?: Callback<never[]> | CallbackUnion | null;
  readonly datatype?: Uint64;
  readonly flags?: number;
  readonly user_data?: unknown;
  readonly reply_buffer?: Bytes | null;
  readonly memory_type?: number;
  readonly recv_info?: { readonly tag_info?: ucp_tag_recv_info_t; readonly length?: Out<number> };
  readonly memh?: unknown;
}

export type Param = ucp_request_param_t | null | undefined;

const FIELD_BITS = {
  request: C.UCP_OP_ATTR_FIELD_REQUEST,
  cb: C.UCP_OP_ATTR_FIELD_CALLBACK,
  user_data: C.UCP_OP_ATTR_FIELD_USER_DATA,
  datatype: C.UCP_OP_ATTR_FIELD_DATATYPE,
  flags: C.UCP_OP_ATTR_FIELD_FLAGS,
  reply_buffer: C.UCP_OP_ATTR_FIELD_REPLY_BUFFER,
  memory_type: C.UCP_OP_ATTR_FIELD_MEMORY_TYPE,
  recv_info: C.UCP_OP_ATTR_FIELD_RECV_INFO,
};

/** What a request handle stands for. It has no request between `alloc` and its first use. */
export interface Tracking {
  readonly context: Context;
  readonly request?: Request<unknown>;
  freed?: boolean;
}

export const trackings = new WeakMap<object, Tracking>();

export interface RequestHooks {
  readonly request_init?: (request: ucp_request_t) => void;
  readonly request_cleanup?: (request: ucp_request_t) => void;
}

export const requestHooks = new WeakMap<Context, RequestHooks>();

/** A request's handle, on which the program may keep fields. Awaiting it gives the final status. */
export class ucp_request_t implements PromiseLike<Status> {
  /** @internal */
  constructor(context: Context) {
    trackings.set(this, { context });
    requestHooks.get(context)?.request_init?.(this);
  }

  then<Fulfilled = Status, Rejected = never>(
    onFulfilled?: ((status: Status) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    const { request } = trackings.get(this) ?? {};
    const status = (): Status => request?.status ?? Status.OK;
    return Promise.resolve(request).then(status, status).then(onFulfilled, onRejected);
  }
}

/** Null if the operation is done, a negative status if it failed, and otherwise its request. */
export type ucs_status_ptr_t = null | Status | ucp_request_t;

/** A call's parameters, with the mask applied. */
export class Arguments {
  readonly fields: Omit<ucp_request_param_t, 'op_attr_mask'>;
  readonly immediate: boolean;
  /** Whether the caller wants a request even if the operation ends within the call. */
  readonly wantsRequest: boolean;

  constructor(param: Param) {
    const mask = param?.op_attr_mask;
    this.fields = masked(param, mask, FIELD_BITS);
    this.immediate = hasBit(mask, C.UCP_OP_ATTR_FLAG_FORCE_IMM_CMPL);
    this.wantsRequest = hasBit(mask, C.UCP_OP_ATTR_FLAG_NO_IMM_CMPL);
  }

  /** For the object interface. */
  get options(): { immediate: boolean } {
    return { immediate: this.immediate };
  }

  hasFlag(bit: number): boolean {
    return hasBit(this.fields.flags, bit);
  }

  source(buffer: unknown, count: number): Data {
    return dataOf(buffer, count, this.fields.datatype ?? BYTES, false);
  }

  target(buffer: unknown, count: number): Data {
    return dataOf(buffer, count, this.fields.datatype ?? BYTES, true);
  }
}

/** How one kind of operation reports. A send has only its status. */
export interface Reporting {
  /** The member of `param.cb` that it calls. */
  readonly member?: keyof CallbackUnion;
  /** What the callback gets between the status and the user's data. */
  details?(request: Request<unknown>): unknown;
  /** Fills in out-parameters, for an operation that has succeeded within the call. */
  completedAtOnce?(request: Request<unknown>, args: Arguments): void;
  /** Whether an operation that has ended within the call still gives a request. */
  needsRequest?(request: Request<unknown>, args: Arguments): boolean;
}

/** A call that refuses to start never gives a request. A receive that was truncated did start. */
export function asksForRequest({ status }: Request<unknown>, args: Arguments): boolean {
  return args.wantsRequest && (status === Status.OK || status === Status.MESSAGE_TRUNCATED);
}

function attachCallback(
  handle: ucp_request_t,
  tracking: Tracking,
  { fields: { cb, user_data = null } }: Arguments,
  { details, member = 'send' }: Reporting,
): void {
  // In a union, a member that was not set is whichever was.
  const callback =
    typeof cb === 'function' ? cb : (cb?.[member] ?? Object.values(cb ?? {}).find(Boolean));
  if (callback === undefined) return;
  tracking.request?.whenDone((request) => {
    const rest = details ? [details(request), user_data] : [user_data];
    if (!tracking.freed) (callback as Callback<unknown[]>)(handle, request.status, ...rest);
  });
}

function makeAwaitable(request: object): void {
  const { then } = ucp_request_t.prototype;
  Reflect.defineProperty(request, 'then', { value: then, configurable: true, writable: true });
}

export function operate(
  { context }: Worker,
  param: Param,
  start: (args: Arguments) => Request<unknown>,
  reporting: Reporting = {},
): ucs_status_ptr_t {
  const args = new Arguments(param);
  const { needsRequest = asksForRequest } = reporting;
  if (args.immediate && args.wantsRequest) return Status.NO_RESOURCE;
  let request: Request<unknown>;
  try {
    checkHostMemory(args.fields.memory_type);
    request = start(args);
  } catch (error) {
    return report(context, error);
  }
  const supplied = args.fields.request as ucp_request_t | undefined;
  if (supplied && !('then' in supplied)) makeAwaitable(supplied);
  const tracking = { context, request };
  if (request.done && !needsRequest(request, args)) {
    if (supplied) trackings.set(supplied, tracking);
    if (request.error) return request.status;
    reporting.completedAtOnce?.(request, args);
    return null;
  }
  const handle = supplied ?? new ucp_request_t(context);
  trackings.set(handle, tracking);
  attachCallback(handle, tracking, args, reporting);
  return handle;
}

/** The parameters of an older call, whose callback takes no user's data. */
export function legacy<Rest extends unknown[]>(
  cb: Callback<Rest> | null | undefined,
  fields: ucp_request_param_t = {},
): ucp_request_param_t {
  const withoutUserData: Callback<unknown[]> = (request, status, ...rest) =>
    cb?.(request, status, ...(rest.slice(0, -1) as Rest));
  return { ...fields, cb: withoutUserData };
}

/** For a blocking call. */
export async function finalStatus(worker: Worker, pointer: ucs_status_ptr_t): Promise<Status> {
  if (pointer === null || typeof pointer === 'number') await worker.pacer.turnIfDue();
  return (await pointer) ?? Status.OK;
}
