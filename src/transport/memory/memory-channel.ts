import type { UcxError } from '../../ucs/errors.js';
import { LinkedList } from '../../ucs/linked-list.js';
import { HEADER_BYTES, NO_PAYLOAD, type Header } from '../frame.js';
import {
  IGNORING_SINK,
  peerGone,
  sinkFailure,
  type Channel,
  type FrameSink,
  type SocketAddress,
} from '../transport.js';
import type { Lane, Scheduler } from './scheduler.js';

/** An end is mostly never delivered, so its error is made only then. */
type Arrival =
  { readonly header: Header; readonly payload: Uint8Array } | { readonly end: () => UcxError };

/** One end of an in-memory channel, and the lane that leads to it. */
export class MemoryChannel implements Channel, Lane {
  sink: FrameSink = IGNORING_SINK;
  peer: MemoryChannel = this;
  bytesReceived = 0;
  readonly unsent = 0;
  readonly pollable = true;
  private readonly inbox = new LinkedList<Arrival>();
  private open = true;

  constructor(
    private readonly scheduler: Scheduler,
    readonly localAddress: SocketAddress | undefined,
  ) {}

  get remoteAddress(): SocketAddress | undefined {
    return this.peer.localAddress;
  }

  send(header: Header, payload: Uint8Array): boolean {
    header.length = payload.length;
    if (!this.open) return true;
    const copy = payload.length === 0 ? NO_PAYLOAD : new Uint8Array(payload);
    const arrive = (): void => this.peer.arrive({ header, payload: copy });
    if (!this.scheduler.holds?.(header, arrive)) arrive();
    return true;
  }

  /** Every payload is copied as it is sent. */
  release(): void {}

  /** The scheduler's calls for these frames then find nothing. */
  poll(): boolean {
    const { size } = this.inbox;
    for (let left = size; left > 0; left--) this.deliverNext();
    return size > 0;
  }

  close(): undefined {
    this.destroy();
  }

  destroy(): void {
    if (!this.open) return;
    this.open = false;
    this.peer.arrive({ end: () => peerGone(false) });
  }

  arrive(arrival: Arrival): void {
    if (!this.open) return;
    this.inbox.push(arrival);
    this.scheduler.schedule(this);
  }

  deliverNext(): void {
    const arrival = this.inbox.shift();
    if (arrival === undefined || !this.open) return;
    if ('end' in arrival) return this.fail(arrival.end());
    this.bytesReceived += HEADER_BYTES + arrival.payload.length;
    try {
      this.sink.receive(arrival.header, arrival.payload);
    } catch (thrown) {
      this.fail(sinkFailure(thrown));
    }
  }

  private fail(error: UcxError): void {
    this.destroy();
    this.sink.closed(error);
  }
}
