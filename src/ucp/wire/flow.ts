import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import type { UcxError } from '../../ucs/errors.js';
import { LinkedList } from '../../ucs/linked-list.js';
import type { Connection } from './connection.js';
import { MESSAGE_OVERHEAD_BYTES, WINDOW_BYTES } from './limits.js';
import { FrameKind, type FrameHandlers } from './protocol.js';
import type { SendRequest } from './send-request.js';

/** The flows that a connection's endpoints share. A stream's flow has its endpoint's number. */
export const FlowId = { TAGS: -1, ACTIVE_MESSAGES: -2, MEMORY: -3 } as const;

/** The receiver reports room in amounts of at least this. */
const CREDIT_BYTES = 2 ** 20;

export function sendCredit({ link }: Connection, flowId: number, bytes: number): void {
  const header = new Header(FrameKind.CREDIT);
  header.endpoint = flowId;
  header.size = bytes;
  link.send(header, NO_PAYLOAD);
}

/**
 * Keeps a sender within a window of its receiver. Each kind of traffic has a flow of its own, so
 * data that nobody reads holds up nothing else.
 */
export class Flow {
  /** What we have sent that the peer may still hold. */
  private outstanding = 0;
  private readonly waiting = new LinkedList<SendRequest<unknown>>();
  /** What the peer has sent that we have not yet reported as gone, and how much of it is gone. */
  private unreported = 0;
  private freed = 0;

  constructor(
    private readonly connection: Connection,
    private readonly id: number,
  ) {}

  get backlogged(): boolean {
    return this.waiting.size > 0;
  }

  /** Whether a frame would go at once. */
  get clear(): boolean {
    return this.outstanding < WINDOW_BYTES && this.waiting.size === 0;
  }

  /** Makes a request's frame count against this flow, as one that takes up `bytes` at the peer. */
  charge<Sent extends SendRequest<unknown>>(request: Sent, bytes: number): Sent {
    request.flow = this;
    request.cost = bytes + MESSAGE_OVERHEAD_BYTES;
    return request;
  }

  /** Sends a frame now, or when there is room. One that costs nothing needs no room. */
  send(request: SendRequest<unknown>): void {
    if (this.clear) return this.pass(request);
    request.node = this.waiting.push(request);
    request.endpoint.unfenced++;
  }

  /** Counts a frame that there is room for, and that goes with no request. */
  spend(bytes: number): void {
    this.outstanding += bytes + MESSAGE_OVERHEAD_BYTES;
  }

  /** Forgets a frame that has not reached the peer. */
  withdraw(request: SendRequest<unknown>): void {
    if (request.node) this.dequeue(request);
    else this.outstanding -= request.cost;
    this.resumeSoon();
  }

  credit(bytes: number): void {
    if (bytes > this.outstanding) throw protocolError('it gave credit for more than was sent');
    this.outstanding -= bytes;
    this.resumeSoon();
  }

  fail(error: UcxError): void {
    for (let node = this.waiting.first; node; node = this.waiting.first) {
      this.dequeue(node.value);
      node.value.settle(error);
    }
  }

  /** A frame of the peer's has arrived, and takes up `bytes` until they are released. */
  admit(bytes: number): void {
    if (this.unreported >= WINDOW_BYTES) throw protocolError('it sent more than its window');
    this.unreported += bytes + MESSAGE_OVERHEAD_BYTES;
  }

  release(bytes: number): void {
    this.freed += bytes + MESSAGE_OVERHEAD_BYTES;
    while (this.freed >= CREDIT_BYTES) {
      const credit = Math.min(this.freed, WINDOW_BYTES);
      this.freed -= credit;
      this.unreported -= credit;
      sendCredit(this.connection, this.id, credit);
    }
  }

  private pass(request: SendRequest<unknown>): void {
    this.outstanding += request.cost;
    request.transmit();
  }

  private dequeue(request: SendRequest<unknown>): void {
    if (request.node) this.waiting.remove(request.node);
    request.node = undefined;
    request.endpoint.passFence();
  }

  private resumeSoon(): void {
    if (this.backlogged) this.connection.worker.progressEngine.soon(() => this.resume());
  }

  private resume(): void {
    for (let node = this.waiting.first; node; node = this.waiting.first) {
      if (node.value.cost > 0 && this.outstanding >= WINDOW_BYTES) return;
      this.dequeue(node.value);
      this.pass(node.value);
    }
  }
}

export const flowHandlers: FrameHandlers = {
  [FrameKind.CREDIT]: {
    events: 0,
    receive: (connection, { endpoint, size }) => connection.flow(endpoint)?.credit(size),
  },
};
