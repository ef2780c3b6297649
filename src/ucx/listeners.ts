import type { SocketAddress } from '../transport/transport.js';
import type { Status } from '../ucs/status.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { ConnectionRequest, Listener } from '../ucp/listener.js';
import type { Worker } from '../ucp/worker.js';
import * as C from './constants.js';
import { attempt, attemptAsync, fill, masked, required, type Masked, type Out } from './mapping.js';

interface Handler<Subject> {
  readonly cb: (subject: Subject, arg: never) => void;
  readonly arg?: unknown;
}

export interface ucp_listener_params_t extends Masked {
  readonly sockaddr?: Partial<SocketAddress>;
  readonly accept_handler?: Handler<Endpoint>;
  readonly conn_handler?: Handler<ConnectionRequest>;
}

export interface ucp_listener_attr_t extends Masked {
  sockaddr?: SocketAddress;
}

export interface ucp_conn_request_attr_t extends Masked {
  client_address?: SocketAddress;
  client_id?: bigint;
}

function bound<Subject>(
  handler: Handler<Subject> | undefined,
): ((subject: Subject) => void) | undefined {
  return handler?.cb
    ? (subject): void => handler.cb(subject, (handler.arg ?? null) as never)
    : undefined;
}

/** A promise, because Node cannot open a port within a call. */
export function ucp_listener_create(
  worker: Worker,
  params: ucp_listener_params_t,
  listener_p: Out<Listener>,
): Promise<Status> {
  const { sockaddr, accept_handler, conn_handler } = masked(params, params.field_mask, {
    sockaddr: C.UCP_LISTENER_PARAM_FIELD_SOCK_ADDR,
    accept_handler: C.UCP_LISTENER_PARAM_FIELD_ACCEPT_HANDLER,
    conn_handler: C.UCP_LISTENER_PARAM_FIELD_CONN_HANDLER,
  });
  return attemptAsync(worker.context, async () => {
    const handlers = { onAccept: bound(accept_handler), onRequest: bound(conn_handler) };
    const { host, port } = required('sockaddr', sockaddr);
    listener_p.value = await worker.listen({ host, port, ...handlers });
  });
}

export function ucp_listener_destroy(listener: Listener): void {
  listener.close();
}

export function ucp_listener_query(listener: Listener, attr: ucp_listener_attr_t): Status {
  return fill(attr, [[C.UCP_LISTENER_ATTR_FIELD_SOCKADDR, { sockaddr: listener.address }]]);
}

export function ucp_listener_reject(listener: Listener, conn_request: ConnectionRequest): Status {
  return attempt(listener.worker.context, () => conn_request.reject());
}

export function ucp_conn_request_query(
  { clientAddress, clientId = 0n }: ConnectionRequest,
  attr: ucp_conn_request_attr_t,
): Status {
  return fill(attr, [
    [C.UCP_CONN_REQUEST_ATTR_FIELD_CLIENT_ADDR, { client_address: clientAddress }],
    [C.UCP_CONN_REQUEST_ATTR_FIELD_CLIENT_ID, { client_id: clientId }],
  ]);
}
