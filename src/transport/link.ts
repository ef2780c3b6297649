import type { UcxError } from '../ucs/errors.js';
import { LinkedList } from '../ucs/linked-list.js';
import { Header, HEADER_BYTES, NO_PAYLOAD } from './frame.js';
import {
  closedOnThisSide,
  IGNORING_SINK,
  type Channel,
  type FrameSink,
  type Place,
  type SendWaiter,
} from './transport.js';

/**
 * That the kernel has taken a frame does not prove that it will arrive: a peer that writes to a
 * process which has exited resets the connection, and what the sender's kernel still had is lost.
 * So a frame counts as sent only when it is within this many bytes of what the peer has read,
 * which the peer's own kernel has room for. The peer says how much it has read, in KiB: in every
 * header, and in a frame of its own when it has been silent for this many bytes.
 */
const LEAD_BYTES = 72 * 1024;
const KIB = 1024;
/** The kind of that frame, whose `size` is the receipt. */
const RECEIPT = 0xef;

interface HeldFrame {
  readonly payload: Uint8Array;
  readonly waiter: SendWaiter | undefined;
}

interface Waiting {
  readonly waiter: SendWaiter;
  /** The frames and the bytes that the channel had been given, with this frame. */
  readonly frames: number;
  readonly bytes: number;
}

/** The way to one peer. It holds frames, in order, until a channel has passed the handshake. */
export class Link implements FrameSink {
  sink: FrameSink = IGNORING_SINK;
  /** Undefined before the handshake, and once the link has ended. */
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
  /** A peer in this process cannot outlive us, so it gives no receipts. */
  local = false;
  readonly held = new Map<Header, HeldFrame>();
  private readonly waiting = new LinkedList<Waiting>();
  /** The channel, also while it closes. */
  private carrier: Channel | undefined = undefined;
  private framesGiven = 0;
  private bytesGiven = 0;
  private bytesConfirmed = 0;
  /** What we have read and given no receipt for. */
  private bytesOwed = 0;

  constructor(private readonly onEnd?: () => void) {}

  open(): void {
    const { dial } = this;
    this.dial = undefined;
    if (this.channel === undefined && this.error === undefined) dial?.();
  }

  attach(channel: Channel, local: boolean): void {
    this.channel = this.carrier = channel;
    this.local = local;
    channel.sink = this;
    // Waiters hear only after every held frame is out, or their next sends would overtake.
    const frames = this.takeHeld();
    this.sent -= frames.length;
    const gone = frames.filter(([header, each]) => this.send(header, each.payload, each.waiter));
    for (const [, { waiter }] of gone) waiter?.settle();
  }

  /** Whether a frame with so many bytes would count as sent at once, if the kernel takes it. */
  hasRoomFor(bytes: number): boolean {
    const lead = this.bytesGiven + HEADER_BYTES + bytes - this.bytesConfirmed;
    return this.channel?.unsent === 0 && (this.local || lead <= LEAD_BYTES);
  }

  /**
   * True if the frame needs nothing more from this process. Otherwise the waiter is told when that
   * is so, and the payload is in use until then or until `release`.
   */
  send(header: Header, payload: Uint8Array, waiter?: SendWaiter): boolean {
    const { channel } = this;
    this.sent++;
    if (channel === undefined) return this.hold(header, { payload, waiter });
    if (!this.local && header.kind !== RECEIPT) {
      header.receipt = Math.floor(this.bytesOwed / KIB);
      this.bytesOwed %= KIB;
      this.bytesGiven += HEADER_BYTES + payload.length;
    }
    this.framesGiven++;
    const gone = channel.send(header, payload) && this.waiting.size === 0;
    if (gone && this.bytesGiven - this.bytesConfirmed <= LEAD_BYTES) return true;
    if (waiter) this.whenSent(waiter);
    return false;
  }

  /** Gives a waiter to the frame that has just gone to the channel, and does not count as sent. */
  whenSent(waiter: SendWaiter): void {
    this.waiting.push({ waiter, frames: this.framesGiven, bytes: this.bytesGiven });
  }

  /** Takes back a frame that is still held. False if it has left. */
  withdraw(header: Header): boolean {
    const held = this.held.delete(header);
    if (held) this.sent--;
    return held;
  }

  /** From now on the frame's payload is not read. */
  release(header: Header): void {
    this.carrier?.release(header);
  }

  placeFor(header: Header, firstSight: boolean): Place | undefined {
    return this.error ? undefined : this.sink.placeFor(header, firstSight);
  }

  receive(header: Header, payload: Uint8Array): void {
    this.received++;
    const receipt = header.kind === RECEIPT ? header.size : header.receipt;
    this.bytesConfirmed += receipt * KIB;
    if (header.kind === RECEIPT) return this.drained();
    if (!this.local) this.bytesOwed += HEADER_BYTES + payload.length;
    if (this.bytesOwed > LEAD_BYTES) this.sendReceipt();
    if (this.waiting.size > 0) this.drained();
    if (this.error === undefined) this.sink.receive(header, payload);
  }

  /** Tells the waiters whose frames now count as sent. */
  drained(): void {
    const { waiting } = this;
    for (let node = waiting.first; node && this.carrier; node = waiting.first) {
      const { waiter, frames, bytes } = node.value;
      if (frames > this.framesGiven - this.carrier.unsent) return;
      if (bytes - this.bytesConfirmed > LEAD_BYTES) return;
      waiting.shift();
      waiter.settle();
    }
  }

  /** Ends the link at once. Whatever is unsent fails with the error, and the sink is told. */
  closed(error: UcxError): void {
    this.carrier?.destroy();
    this.cutOff(error);
  }

  /** As `closed`, but what counts as sent still arrives. */
  abort(error: UcxError): void {
    // With no receipts, only the peer's own close shows that it has read everything.
    if (this.local) void this.carrier?.close(true);
    else this.carrier?.destroy();
    this.cutOff(error);
  }

  /** Ends the link after what the channel has taken. What the peer is too slow to take fails. */
  close(error = closedOnThisSide()): Promise<void> | undefined {
    if (this.error) return undefined;
    const closing = this.channel?.close();
    this.end(error);
    if (closing) return closing.then(() => this.cutOff(error));
    this.cutOff(error);
    return undefined;
  }

  private hold(header: Header, frame: HeldFrame): false {
    if (this.error) {
      frame.waiter?.settle(this.error);
    } else {
      this.held.set(header, frame);
      this.open();
    }
    return false;
  }

  private sendReceipt(): void {
    const header = new Header(RECEIPT);
    header.size = Math.floor(this.bytesOwed / KIB);
    this.bytesOwed %= KIB;
    this.send(header, NO_PAYLOAD);
  }

  private cutOff(error: UcxError): void {
    this.carrier = undefined;
    this.end(error);
    while (this.waiting.first) this.waiting.shift()?.waiter.settle(error);
  }

  private end(error: UcxError): void {
    if (this.error !== undefined) return;
    this.error = error;
    this.channel = undefined;
    this.onEnd?.();
    // The sink hears first, so that a waiter that sends again finds its endpoint failed.
    this.sink.closed(error);
    if (this.held.size === 0) return;
    for (const [, { waiter }] of this.takeHeld()) waiter?.settle(error);
  }

  private takeHeld(): [Header, HeldFrame][] {
    const frames = [...this.held];
    this.held.clear();
    return frames;
  }
}
