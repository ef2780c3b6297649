// Flushing, fencing and closing endpoints. A link keeps its frames in order, so the answer to a frame
// shows that the peer has handled all that went before it, and has pulled each offer that it had a
// receive for. The others may never be received, so nothing here waits for them.
import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { UcxError, UsageError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import type { Endpoint } from '../endpoint.js';
import { EVERY_BIT } from '../flags.js';
import { AllOf, ended } from '../operation.js';
import { Request } from '../request.js';
import { answer } from './answer.js';
import type { Flow } from './flow.js';
import type { Gated } from './gate.js';
import { FrameKind, type FrameHandlers } from './protocol.js';
import { SendRequest } from './send-request.js';

/** Sends a frame that only wants an answer, behind what waits in `flow`. */
function sendMarker(endpoint: Endpoint, kind: number, flow?: Flow): SendRequest {
  const marker = new SendRequest<void>(endpoint, new Header(kind), NO_PAYLOAD);
  marker.reply = NO_PAYLOAD;
  marker.flow = flow;
  marker.proceed();
  return marker;
}

class Flush extends AllOf implements Gated {
  constructor(private readonly endpoint: Endpoint) {
    super(endpoint.worker.poller, endpoint.connection.link);
  }

  proceed(): void {
    const { endpoint } = this;
    const { activeMessageFlow, memoryFlow } = endpoint.connection;
    const flows = [endpoint.streamFlow, activeMessageFlow, memoryFlow].filter(
      (flow) => flow?.backlogged,
    );
    const ways = flows.length > 0 ? flows : [undefined];
    const markers = ways.map((flow) => sendMarker(endpoint, FrameKind.FLUSH, flow));
    if (endpoint.openOffers === 0) return void this.waitFor(markers);
    // The data that is pulled meanwhile goes behind those markers, so it needs one more.
    const first = new AllOf(endpoint.worker.poller).waitFor(markers);
    this.parts = [first];
    first.whenDone(({ error }) => {
      if (error) this.settle(error);
      else this.waitFor([sendMarker(endpoint, FrameKind.FLUSH)]);
    });
  }

  protected override letGo(error: UcxError): void {
    this.endpoint.gate?.withdraw(this);
    super.letGo(error);
  }
}

export function flushEndpoint(endpoint: Endpoint): Request {
  const { worker, started, gate } = endpoint;
  if (endpoint.flushed === started) return ended(worker);
  const flush = new Flush(endpoint);
  if (gate) gate.hold(flush);
  else flush.proceed();
  flush.whenDone(() => {
    if (flush.error) return;
    endpoint.flushed = Math.max(endpoint.flushed, started);
    if (endpoint.fault) flush.overrule(endpoint.fault);
    endpoint.fault = undefined;
  });
  return endpoint.track(flush, EVERY_BIT);
}

export function fenceEndpoint(endpoint: Endpoint): void {
  if (!endpoint.gate && endpoint.unfenced === 0 && endpoint.openOffers === 0) return;
  const gate = endpoint.closeGate();
  const awaitPulls = (): void => {
    if (endpoint.openOffers === 0) return;
    endpoint.unfenced++;
    sendMarker(endpoint, FrameKind.FLUSH).whenDone(() => endpoint.passFence());
  };
  // An offer may itself be waiting for room, so the marker has a fence on either side.
  gate.fence();
  gate.hold({ proceed: awaitPulls, settle: () => undefined });
  gate.fence();
  gate.openSoon();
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

function refuseMore(endpoint: Endpoint): void {
  const { link, exclusive } = endpoint.connection;
  if (!endpoint.closed && !exclusive && link.dial === undefined) {
    const notice = new Header(FrameKind.CLOSED);
    notice.endpoint = endpoint.number;
    link.send(notice, NO_PAYLOAD);
  }
  endpoint.closed = true;
  endpoint.error ??= closedHere(Status.NOT_CONNECTED);
}

function detach(endpoint: Endpoint, receivesEndWith: Status): void {
  endpoint.connection.forget(endpoint);
  endpoint.discardStream(closedHere(receivesEndWith));
}

export function forceClose(endpoint: Endpoint): Request {
  const { connection, worker } = endpoint;
  if (endpoint.errorMode !== 'peer') {
    throw new UsageError("only an endpoint with errorMode 'peer' can be closed by force");
  }
  const canceled = closedHere(Status.CANCELED);
  refuseMore(endpoint);
  detach(endpoint, Status.CANCELED);
  if (connection.exclusive) connection.link.abort(canceled);
  for (const request of [...endpoint.pending]) request.settle(canceled);
  return ended(worker);
}

export function flushAndClose(endpoint: Endpoint): Request {
  const { connection, worker, error } = endpoint;
  const { link, exclusive } = connection;
  if (endpoint.closed) return ended(worker);
  refuseMore(endpoint);
  const request = new CloseRequest(worker.poller, link);
  const finish = (outcome: UcxError | undefined): void => {
    const timesOut = exclusive && endpoint.errorMode === 'peer';
    detach(endpoint, timesOut ? Status.ENDPOINT_TIMEOUT : Status.CANCELED);
    request.settle(outcome);
    if (exclusive) void link.close(closedHere(Status.ENDPOINT_TIMEOUT));
  };
  (error ? ended(worker, error) : flushEndpoint(endpoint)).whenDone((flush) => {
    if (!exclusive || link.channel === undefined) return finish(flush.error);
    sendMarker(endpoint, FrameKind.GOODBYE).whenDone(() => finish(flush.error));
  });
  return worker.wakeup.announce(request, EVERY_BIT);
}

export const flushHandlers: FrameHandlers = {
  [FrameKind.FLUSH]: { events: 0, receive: (connection, { id }) => answer(connection, id) },

  [FrameKind.CLOSED]: {
    events: 0,
    receive(connection, { endpoint }) {
      connection.lastClosedByPeer = Math.max(connection.lastClosedByPeer, endpoint);
      // One that was made only for replies has no owner to close it.
      const pair = connection.endpoints.get(endpoint);
      if (pair && !pair.options && !pair.streamFlow) connection.endpoints.delete(endpoint);
    },
  },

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
