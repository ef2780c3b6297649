import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Header } from './frame.js';
import { IGNORING_SINK, type Channel, type FrameSink, type SendWaiter } from './transport.js';

interface HeldFrame {
  readonly payload: Uint8Array;
  readonly waiter: SendWaiter | undefined;
}

/** The way to one peer. It holds frames, in order, until a channel has passed the handshake. */
export class Link implements FrameSink {
  sink: FrameSink = IGNORING_SINK;
  channel: Channel | undefined = undefined;
  /** Why the link ended, once it has. */
  error: UcxError | undefined = undefined;
  /** Starts the handshake. The link calls it at most once, on first use. */
  dial: (() => void) | undefined = undefined;
  /** Frames each way. While one end's `sent` is ahead of the other's `received`, more will come. */
  sent = 0;
  received = 0;
  /** The id of the worker at the other end, if it was reached by its address. */
  peerId: string | undefined = undefined;
  private readonly held = new Map<Header, HeldFrame>();

  constructor(private readonly onEnd?: () => void) {}

  open(): void {
    const { dial } = this;
    this.dial = undefined;
    if (this.channel === undefined && this.error === undefined) dial?.();
  }

  attach(channel: Channel): void {
    this.channel = channel;
    channel.sink = this;
    // Waiters hear only after every held frame is out, or their next sends would overtake.
    const sent = this.takeHeld().filter(([header, { payload, waiter }]) =>
      channel.send(header, payload, waiter),
    );
    for (const [, { waiter }] of sent) waiter?.settle();
  }

  /** As `Channel.send`, except that on a link that has ended the waiter fails at once. */
  send(header: Header, payload: Uint8Array, waiter?: SendWaiter): boolean {
    this.sent++;
    if (this.channel !== undefined) return this.channel.send(header, payload, waiter);
    if (this.error !== undefined) {
      waiter?.settle(this.error);
    } else {
      this.held.set(header, { payload, waiter });
      this.open();
    }
    return false;
  }

  /** Takes back a frame that is still held. False if it has left. */
  withdraw(header: Header): boolean {
    const held = this.held.delete(header);
    if (held) this.sent--;
    return held;
  }

  placeFor(header: Header, firstSight: boolean): Uint8Array | undefined {
    return this.sink.placeFor(header, firstSight);
  }

  receive(header: Header, payload: Uint8Array): void {
    this.received++;
    this.sink.receive(header, payload);
  }

  /** Ends the link at once. Whatever is unsent fails with the error, and the sink is told. */
  closed(error: UcxError): void {
    this.channel?.destroy();
    this.end(error);
  }

  /** Ends the link after what the channel has taken. */
  async close(
    error = new UcxError(Status.CANCELED, 'the connection was closed on this side'),
  ): Promise<void> {
    const closing = this.channel?.close();
    this.end(error);
    await closing;
  }

  private end(error: UcxError): void {
    if (this.error !== undefined) return;
    this.error = error;
    this.channel = undefined;
    this.onEnd?.();
    // The sink hears first, so that a waiter that sends again finds its endpoint failed.
    this.sink.closed(error);
    for (const [, { waiter }] of this.takeHeld()) waiter?.settle(error);
  }

  private takeHeld(): [Header, HeldFrame][] {
    const frames = [...this.held];
    this.held.clear();
    return frames;
  }
}
