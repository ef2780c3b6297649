// Flushing and closing endpoints. A link keeps its frames in order, so the answer to a frame shows
// that the peer has handled all that went before it.
import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { UcxError, UsageError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { answer } from './answer.js';
import type { Connection } from './connection.js';
import type { Endpoint } from '../endpoint.js';
import { FlowId } from './flow.js';
import { allOf, ended } from '../operation.js';
import { FrameKind, type FrameHandlers } from './protocol.js';
import { Request } from '../request.js';
import { SendRequest } from './send-request.js';

function marker(connection: Connection, kind: number): SendRequest {
  return new SendRequest(connection, new Header(kind), NO_PAYLOAD).expectAnswer();
}

export function flushEndpoint(endpoint: Endpoint): Request {
  const { connection, worker, started } = endpoint;
  if (endpoint.flushed === started) return ended(worker);
  const flows = [endpoint.number, FlowId.ACTIVE_MESSAGES, FlowId.MEMORY]
    .map((id) => connection.flow(id))
    .filter((flow) => flow.backlogged);
  const markers = flows.map((flow) => flow.enqueue(marker(connection, FrameKind.FLUSH)));
  if (markers.length === 0) markers.push(marker(connection, FrameKind.FLUSH).transmit());
  return allOf(worker, markers).whenDone((flush) => {
    if (flush.error) return;
    endpoint.flushed = Math.max(endpoint.flushed, started);
    if (endpoint.fault) flush.overrule(endpoint.fault);
    endpoint.fault = undefined;
  });
}

function closedHere(status: Status): UcxError {
  return new UcxError(status, 'the endpoint is closed');
}

/** The close goes on whatever becomes of its request, so it cannot be cancelled. */
class CloseRequest extends Request {
  protected override withdraw(): boolean {
    return false;
  }
}

function detach(endpoint: Endpoint, receivesEndWith: Status): void {
  endpoint.connection.endpoints.delete(endpoint.number);
  endpoint.discardStream(closedHere(receivesEndWith));
}

export function forceClose(endpoint: Endpoint): Request {
  const { connection, worker } = endpoint;
  if (endpoint.errorMode !== 'peer') {
    throw new UsageError("only an endpoint with errorMode 'peer' can be closed by force");
  }
  const canceled = closedHere(Status.CANCELED);
  endpoint.closed = true;
  endpoint.error ??= closedHere(Status.NOT_CONNECTED);
  detach(endpoint, Status.CANCELED);
  for (const request of [...endpoint.pending]) {
    request.abandon(canceled);
    request.settle(canceled);
  }
  if (connection.exclusive) connection.link.closed(canceled);
  return ended(worker);
}

export function flushAndClose(endpoint: Endpoint): Request {
  const { connection, worker, error } = endpoint;
  const { link, exclusive } = connection;
  if (endpoint.closed) return ended(worker);
  endpoint.closed = true;
  endpoint.error ??= closedHere(Status.NOT_CONNECTED);
  const request = new CloseRequest(worker.poller);
  const finish = (outcome: UcxError | undefined): void => {
    const timesOut = exclusive && endpoint.errorMode === 'peer';
    detach(endpoint, timesOut ? Status.ENDPOINT_TIMEOUT : Status.CANCELED);
    request.settle(outcome);
    if (exclusive) void link.close(closedHere(Status.ENDPOINT_TIMEOUT));
  };
  (error ? ended(worker, error) : flushEndpoint(endpoint)).whenDone((flush) => {
    if (!exclusive || link.channel === undefined) return finish(flush.error);
    const goodbye = marker(connection, FrameKind.GOODBYE).transmit();
    goodbye.whenDone(() => finish(flush.error));
  });
  return request;
}

export const flushHandlers: FrameHandlers = {
  [FrameKind.FLUSH]: { events: 0, receive: (connection, { id }) => answer(connection, id) },

  [FrameKind.GOODBYE]: {
    events: 0,
    receive(connection, { id }) {
      answer(connection, id);
      // If both sides close at once, each stays for the answers that it is owed.
      if (connection.endpoints.get(0)?.closed) return;
      void connection.link.close(new UcxError(Status.CONNECTION_RESET, 'the peer has closed'));
    },
  },
};
