import type { SocketAddress } from '../transport/transport.js';
import { UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { ListenerAddress } from '../ucp/address.js';
import type { Bytes } from '../ucp/data/bytes.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { EndpointOptions, ErrorMode } from '../ucp/endpoint-options.js';
import type { ConnectionRequest } from '../ucp/listener.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import {
  attempt,
  clientIds,
  fill,
  hasBit,
  masked,
  required,
  type Masked,
  type Out,
} from './mapping.js';
import {
  finalStatus,
  legacy,
  operate,
  type Callback,
  type Param,
  type ucs_status_ptr_t,
} from './operate.js';

export interface ucp_ep_params_t extends Masked {
  readonly address?: Bytes;
  readonly err_mode?: number;
  readonly err_handler?: {
    readonly cb?: ((arg: never, ep: Endpoint, status: Status) => void) | null;
    readonly arg?: unknown;
  };
  readonly user_data?: unknown;
  readonly flags?: number;
  readonly sockaddr?: ListenerAddress;
  readonly conn_request?: ConnectionRequest;
  readonly name?: string;
  readonly local_sockaddr?: SocketAddress;
}

export interface ucp_ep_attr_t extends Masked {
  name?: string;
  local_sockaddr?: SocketAddress;
  remote_sockaddr?: SocketAddress;
  transports?: {
    entries?: { transport_name: string; device_name: string }[];
    num_entries?: number;
  };
  user_data?: unknown;
}

const FIELD_BITS = {
  address: C.UCP_EP_PARAM_FIELD_REMOTE_ADDRESS,
  err_mode: C.UCP_EP_PARAM_FIELD_ERR_HANDLING_MODE,
  err_handler: C.UCP_EP_PARAM_FIELD_ERR_HANDLER,
  user_data: C.UCP_EP_PARAM_FIELD_USER_DATA,
  flags: C.UCP_EP_PARAM_FIELD_FLAGS,
  sockaddr: C.UCP_EP_PARAM_FIELD_SOCK_ADDR,
  conn_request: C.UCP_EP_PARAM_FIELD_CONN_REQUEST,
  name: C.UCP_EP_PARAM_FIELD_NAME,
  local_sockaddr: C.UCP_EP_PARAM_FIELD_LOCAL_SOCK_ADDR,
};

function errorModeOf(err_mode: number | undefined): ErrorMode | undefined {
  if (err_mode === undefined) return undefined;
  if (err_mode === C.UCP_ERR_HANDLING_MODE_NONE) return 'none';
  if (err_mode === C.UCP_ERR_HANDLING_MODE_PEER) return 'peer';
  throw new UsageError(`err_mode ${err_mode} is not an error handling mode`);
}

export function ucp_ep_create(
  worker: Worker,
  params: ucp_ep_params_t,
  ep_p: Out<Endpoint>,
): Status {
  const given = masked(params, params.field_mask, FIELD_BITS);
  const userData = given.user_data ?? given.err_handler?.arg ?? null;
  const sendsId = hasBit(given.flags, C.UCP_EP_PARAMS_FLAGS_SEND_CLIENT_ID);
  return attempt(worker.context, () => {
    const options: EndpointOptions = {
      name: given.name,
      errorMode: errorModeOf(given.err_mode),
      onError: ({ status }, ep) => given.err_handler?.cb?.(userData as never, ep, status),
      userData,
    };
    const clientId = sendsId ? clientIds.get(worker) : undefined;
    const dialling = { ...options, clientId, localAddress: given.local_sockaddr };
    ep_p.value = given.conn_request
      ? given.conn_request.accept(options, worker)
      : worker.connect(given.sockaddr ?? required('the destination', given.address), dialling);
  });
}

export function ucp_ep_query(ep: Endpoint, attr: ucp_ep_attr_t): Status {
  const { local, remote } = ep.socketAddresses ?? {};
  const sockets = C.UCP_EP_ATTR_FIELD_LOCAL_SOCKADDR | C.UCP_EP_ATTR_FIELD_REMOTE_SOCKADDR;
  if (!local && hasBit(attr.field_mask, sockets)) return Status.NOT_CONNECTED;
  const { transport, devices } = ep.worker.context.config;
  const only = {
    transport_name: transport,
    device_name: transport === 'memory' ? 'memory' : devices || 'lo',
  };
  const entries = [only].slice(0, attr.transports?.num_entries);
  const transports = { ...attr.transports, entries, num_entries: entries.length };
  return fill(attr, [
    [C.UCP_EP_ATTR_FIELD_NAME, { name: ep.name }],
    [C.UCP_EP_ATTR_FIELD_LOCAL_SOCKADDR, { local_sockaddr: local }],
    [C.UCP_EP_ATTR_FIELD_REMOTE_SOCKADDR, { remote_sockaddr: remote }],
    [C.UCP_EP_ATTR_FIELD_TRANSPORTS, { transports }],
    [C.UCP_EP_ATTR_FIELD_USER_DATA, { user_data: ep.userData }],
  ]);
}

export function ucp_ep_flush_nbx(ep: Endpoint, param?: Param): ucs_status_ptr_t {
  return operate(ep.worker, param, () => ep.flush());
}

export function ucp_ep_flush_nb(ep: Endpoint, flags = 0, cb?: Callback | null): ucs_status_ptr_t {
  return ucp_ep_flush_nbx(ep, legacy(cb, { flags }));
}

export function ucp_ep_flush(ep: Endpoint): Promise<Status> {
  return finalStatus(ep.worker, ucp_ep_flush_nbx(ep));
}

export function ucp_ep_close_nbx(ep: Endpoint, param?: Param): ucs_status_ptr_t {
  return operate(ep.worker, param, (args) =>
    ep.close({ force: args.hasFlag(C.UCP_EP_CLOSE_FLAG_FORCE) }),
  );
}

export function ucp_ep_close_nb(ep: Endpoint, mode: number): ucs_status_ptr_t {
  const flags = mode === C.UCP_EP_CLOSE_MODE_FORCE ? C.UCP_EP_CLOSE_FLAG_FORCE : 0;
  return ucp_ep_close_nbx(ep, { flags });
}

export function ucp_disconnect_nb(ep: Endpoint): ucs_status_ptr_t {
  return ucp_ep_close_nbx(ep);
}

export async function ucp_ep_destroy(ep: Endpoint): Promise<void> {
  await ucp_ep_close_nbx(ep);
}
