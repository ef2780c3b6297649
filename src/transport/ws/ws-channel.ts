import type { UcxError } from '../../ucs/errors.js';
import { LinkedList } from '../../ucs/linked-list.js';
import { FrameParser } from '../frame-parser.js';
import { HEADER_BYTES, PREAMBLE, writeHeader, type Header } from '../frame.js';
import {
  IGNORING_SINK,
  peerGone,
  sinkFailure,
  type Channel,
  type FrameSink,
  type SendWaiter,
  type SocketAddress,
} from '../transport.js';

/** WebSocket messages carry the same byte stream as TCP does, cut to at most this size. */
export const MAX_MESSAGE_BYTES = 256 * 1024;
/** Up to this much may wait here, and as much again in the socket, before sends are slowed. */
const BACKLOG_BYTES = 2 * 2 ** 20;

/** What differs between Node's WebSocket and a page's. */
export interface Wire {
  readonly localAddress: SocketAddress | undefined;
  readonly remoteAddress: SocketAddress | undefined;
  /** `written` is called later, when the message no longer takes up memory. */
  write(message: Uint8Array<ArrayBuffer>, written: () => void): void;
  /** From now on, gives up on a peer that takes nothing. */
  linger(): void;
  close(): void;
  destroy(): void;
}

interface Piece {
  unsent: Uint8Array;
  readonly waiter?: SendWaiter;
}

export function urlOf({ host, port }: SocketAddress): string {
  return `ws://${host.includes(':') ? `[${host}]` : host}:${port}/`;
}

/** Whoever makes the wire calls `opened`, `take` and `ended` as things happen to it. */
export class WsChannel implements Channel {
  sink: FrameSink = IGNORING_SINK;
  readonly pollable = false;
  private readonly wire: Wire;
  private readonly parser = new FrameParser(this);
  private readonly queue = new LinkedList<Piece>();
  private queuedBytes = 0;
  private unwrittenBytes = 0;
  private connected = false;
  private scheduled = false;
  private state: 'open' | 'closing' | 'ended' = 'open';
  private onEnded: (() => void)[] = [];

  constructor(makeWire: (channel: WsChannel) => Wire) {
    this.enqueue({ unsent: PREAMBLE });
    this.wire = makeWire(this);
  }

  get localAddress(): SocketAddress | undefined {
    return this.wire.localAddress;
  }

  get remoteAddress(): SocketAddress | undefined {
    return this.wire.remoteAddress;
  }

  get bytesReceived(): number {
    return this.parser.bytesReceived;
  }

  send(header: Header, payload: Uint8Array, waiter?: SendWaiter): boolean {
    const copied = this.queuedBytes + payload.length <= BACKLOG_BYTES;
    const head = new Uint8Array(HEADER_BYTES + (copied ? payload.length : 0));
    header.length = payload.length;
    writeHeader(header, new DataView(head.buffer), 0);
    if (copied) head.set(payload, HEADER_BYTES);
    this.enqueue({ unsent: head });
    if (!copied) this.enqueue({ unsent: payload, waiter });
    return copied;
  }

  poll(): boolean {
    return false;
  }

  close(): Promise<void> {
    if (this.state === 'ended') return Promise.resolve();
    this.state = 'closing';
    this.sink = IGNORING_SINK;
    this.wire.linger();
    this.pumpSoon();
    return new Promise((resolve) => this.onEnded.push(resolve));
  }

  destroy(): void {
    if (this.state === 'ended') return;
    const sent = this.write();
    this.state = 'ended';
    this.sink = IGNORING_SINK;
    this.wire.destroy();
    void Promise.resolve().then(() => {
      for (const waiter of sent) waiter.settle();
      while (this.queue.first) this.queue.shift()?.waiter?.settle(peerGone(true));
      for (const resolve of this.onEnded) resolve();
    });
  }

  opened(): void {
    this.connected = true;
    this.pumpSoon();
  }

  take(message: Uint8Array): void {
    try {
      if (this.state === 'open') this.parser.push(message);
    } catch (thrown) {
      this.ended(sinkFailure(thrown));
    }
  }

  ended(error: UcxError = peerGone(this.parser.midFrame || this.queuedBytes > 0)): void {
    const { sink } = this;
    this.connected = false;
    this.destroy();
    sink.closed(error);
  }

  private enqueue(piece: Piece): void {
    this.queue.push(piece);
    this.queuedBytes += piece.unsent.length;
    this.pumpSoon();
  }

  /** Frames that are sent together share a message. */
  private pumpSoon(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    void Promise.resolve().then(() => {
      this.scheduled = false;
      if (this.state === 'ended') return;
      for (const waiter of this.write()) waiter.settle();
      if (this.state === 'closing' && !this.queue.first) this.wire.close();
    });
  }

  /** Writes what the socket has room for, and gives the waiters whose payloads have gone. */
  private write(): SendWaiter[] {
    const sent: SendWaiter[] = [];
    while (this.connected && this.queue.first && this.unwrittenBytes < BACKLOG_BYTES) {
      const message = new Uint8Array(Math.min(this.queuedBytes, MAX_MESSAGE_BYTES));
      const { length } = message;
      this.fill(message, sent);
      this.queuedBytes -= length;
      this.unwrittenBytes += length;
      this.wire.write(message, () => {
        this.unwrittenBytes -= length;
        if (this.queue.first) this.pumpSoon();
      });
    }
    return sent;
  }

  private fill(message: Uint8Array, sent: SendWaiter[]): void {
    let filled = 0;
    for (let node = this.queue.first; node; node = this.queue.first) {
      const piece = node.value;
      const room = message.length - filled;
      if (piece.unsent.length > room) {
        message.set(piece.unsent.subarray(0, room), filled);
        piece.unsent = piece.unsent.subarray(room);
        return;
      }
      message.set(piece.unsent, filled);
      filled += piece.unsent.length;
      this.queue.shift();
      if (piece.waiter) sent.push(piece.waiter);
    }
  }
}
