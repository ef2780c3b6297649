import type { Header } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import { Status } from '../../ucs/status.js';
import { runUserCallback } from '../../ucs/user-callback.js';
import type { Endpoint } from '../endpoint.js';
import { EVENTS } from '../flags.js';
import type { Connection } from '../wire/connection.js';
import { FrameKind, type FrameHandler, type FrameHandlers } from '../wire/protocol.js';
import { ActiveMessage } from './active-message.js';
import { UNPAIRED, WANTS_REPLY } from './send.js';

/** An async handler is done when its promise is. What it throws is an uncaught error. */
export type ActiveMessageHandler = (message: ActiveMessage) => unknown;

/** Of any realm. A request, which a handler may return by the way, is none. */
function isPromise(value: unknown): value is Promise<unknown> {
  return Object.prototype.toString.call(value) === '[object Promise]';
}

/** Whether the pair of the sender's endpoint has been closed. */
function isOrphan(connection: Connection, { endpoint, code }: Header): boolean {
  if (code & UNPAIRED) return false;
  return connection.endpoints.get(endpoint)?.closed ?? connection.hasClosed(endpoint);
}

/** The pair of the sender's endpoint, or else another whose messages are not dropped, or a new one. */
function replyEndpoint(connection: Connection, { endpoint }: Header): Endpoint {
  const { endpoints } = connection;
  const pair = endpoints.get(endpoint);
  if (pair && !pair.closed) return pair;
  for (const other of endpoints.values()) {
    if (!other.closed && (other.unpaired || other.number > connection.lastClosedByPeer))
      return other;
  }
  return connection.endpointAt(Math.max(endpoint, connection.endpointsMade));
}

function run(handler: ActiveMessageHandler, message: ActiveMessage): void {
  const done = (): void => {
    if (!message.held) message.release();
  };
  const failed = (error: unknown): never => {
    message.release(Status.IO_ERROR);
    throw error;
  };
  try {
    const outcome = handler(message);
    if (isPromise(outcome)) void outcome.then(done, failed);
    else done();
  } catch (error) {
    failed(error);
  }
}

const arrival: FrameHandler = {
  events: EVENTS.rx,
  receive(connection, header, payload) {
    const { high: id, stamp: headerLength } = header;
    if (headerLength < 0 || headerLength > payload.length) {
      throw protocolError("an active message's header is longer than the message");
    }
    connection.activeMessageFlow.admit(payload.length);
    const wantsReply = (header.code & WANTS_REPLY) !== 0;
    // As in UCX, a reply and a rendezvous both need the endpoint.
    const needsEndpoint = wantsReply || header.kind === FrameKind.AM_OFFER;
    const dropped = needsEndpoint && isOrphan(connection, header);
    const replyTo = wantsReply && !dropped ? replyEndpoint(connection, header) : undefined;
    const message = new ActiveMessage(connection, header, payload, replyTo);
    if (dropped) return message.release(Status.CANCELED);
    const { amHandlers, context } = connection.worker;
    const handler = amHandlers.get(id);
    if (handler) return runUserCallback(() => run(handler, message));
    context.logger.log(message.data ? 'warn' : 'error', `active message ${id} has no handler`);
    message.release(Status.INVALID_PARAM);
  },
};

export const activeMessageHandlers: FrameHandlers = {
  [FrameKind.AM_EAGER]: arrival,
  [FrameKind.AM_OFFER]: arrival,
};
