import { Header } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import type { UcxError } from '../../ucs/errors.js';
import { LinkedList } from '../../ucs/linked-list.js';
import type { Data } from '../data/datatypes.js';
import type { Endpoint } from '../endpoint.js';
import { EVENTS } from '../flags.js';
import { Flow, sendCredit } from '../wire/flow.js';
import { MESSAGE_OVERHEAD_BYTES } from '../wire/limits.js';
import { AllOf, ended, type RequestOptions } from '../operation.js';
import { FrameKind, type FrameHandlers } from '../wire/protocol.js';
import type { Request } from '../request.js';
import { SendRequest } from '../wire/send-request.js';
import { StreamReceive } from './stream-receive.js';

/** A long send travels in pieces, so that the window can stop it part of the way. */
const PIECE_BYTES = 2 ** 20;

export interface StreamRecvOptions extends RequestOptions {
  /** Whether to wait until the buffer is full. */
  readonly waitAll?: boolean;
  /** @internal In place of the typed array's own. */
  readonly elementSize?: number;
}

interface Piece {
  unread: Uint8Array;
  /** Its length as it arrived. Bytes that a cancelled receive gave back have none. */
  readonly admitted: number | undefined;
}

export function elementSizeOf(data: Data): number {
  return (data as { BYTES_PER_ELEMENT?: number })?.BYTES_PER_ELEMENT ?? 1;
}

class LongSend extends AllOf {
  /** It is too late once the last piece is on its way. */
  override abandon(reason: UcxError): void {
    const last = this.parts[this.parts.length - 1];
    last.abandon(reason);
    if (last.error) this.settle(last.error);
  }
}

/** The bytes between a pair of endpoints. Either pieces wait here or receives do, never both. */
export class Stream {
  private readonly pieces = new LinkedList<Piece>();
  private readonly receives = new LinkedList<StreamReceive>();
  readonly flow: Flow;

  constructor(readonly endpoint: Endpoint) {
    this.flow = new Flow(endpoint.connection, endpoint.number);
  }

  send(bytes: Uint8Array): Request {
    const { endpoint, flow } = this;
    if (bytes.length === 0) return ended(endpoint.worker);
    const pieces: Request[] = [];
    for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
      const header = new Header(FrameKind.STREAM);
      header.endpoint = endpoint.number;
      const piece = bytes.subarray(offset, offset + PIECE_BYTES);
      pieces.push(
        flow.charge(new SendRequest<void>(endpoint, header, piece), piece.length).start(),
      );
    }
    if (pieces.length === 1) return pieces[0];
    return new LongSend(endpoint.worker.poller, endpoint.connection.link).waitFor(pieces);
  }

  /** What arrived before the endpoint failed can still be read. */
  receive(room: Uint8Array, elementSize: number, waitAll: boolean): StreamReceive {
    const request = new StreamReceive(this, room, elementSize, waitAll);
    if (request.full) {
      request.settle();
    } else {
      request.node = this.receives.push(request);
      this.serve();
      if (this.endpoint.error) this.failReceives(this.endpoint.error);
    }
    return request;
  }

  take(): Uint8Array | undefined {
    const unread = this.pieces.first?.value.unread;
    if (unread) this.dropPiece();
    else if (this.endpoint.error) throw this.endpoint.error;
    return unread;
  }

  arrive(payload: Uint8Array): void {
    this.flow.admit(payload.length);
    this.pieces.push({ unread: new Uint8Array(payload), admitted: payload.length });
    this.serve();
    this.announce();
  }

  /** Has the worker's next poll list the endpoint, if there is something to read. */
  announce(): void {
    const { endpoint } = this;
    if (this.pieces.first && endpoint.options) endpoint.worker.readable.add(endpoint);
  }

  /** What the receive had taken goes back to the stream. */
  withdraw(request: StreamReceive): void {
    if (request.node) this.receives.remove(request.node);
    request.node = undefined;
    if (request.length === 0) return;
    const unread = new Uint8Array(request.room.subarray(0, request.length));
    request.length = 0;
    this.pieces.push({ unread, admitted: undefined });
    this.serve();
    this.announce();
  }

  failReceives(error: UcxError): void {
    while (this.receives.first) this.receives.shift()?.settle(error);
  }

  discard(error: UcxError): void {
    while (this.pieces.first) this.dropPiece();
    this.failReceives(error);
  }

  private serve(): void {
    // A receive's callback may post another, so the lists are looked at afresh each time.
    while (this.receives.first) {
      const request = this.receives.first.value;
      for (let node = this.pieces.first; node && !request.full; node = this.pieces.first) {
        node.value.unread = request.fillFrom(node.value.unread);
        if (node.value.unread.length === 0) this.dropPiece();
      }
      if (!request.satisfied) return;
      this.receives.shift();
      request.settle();
    }
  }

  private dropPiece(): void {
    const admitted = this.pieces.shift()?.admitted;
    if (admitted !== undefined) this.flow.release(admitted);
    if (!this.pieces.first) this.endpoint.worker.readable.delete(this.endpoint);
  }
}

export const streamHandlers: FrameHandlers = {
  [FrameKind.STREAM]: {
    events: EVENTS.rx,
    receive(connection, { endpoint }, payload) {
      if (payload.length === 0) throw protocolError('it sent an empty piece of a stream');
      if (!connection.hasClosed(endpoint)) connection.endpointAt(endpoint).stream.arrive(payload);
      else sendCredit(connection, endpoint, payload.length + MESSAGE_OVERHEAD_BYTES);
    },
  },
};
