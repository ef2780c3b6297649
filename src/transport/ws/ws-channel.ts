import type { UcxError } from '../../ucs/errors.js';
import { CopyingOutlet, type BufferingSocket } from '../copying-outlet.js';
import { FrameParser } from '../frame-parser.js';
import type { Header } from '../frame.js';
import { Outbox } from '../outbox.js';
import {
  IGNORING_SINK,
  peerGone,
  sinkFailure,
  type Channel,
  type FrameSink,
  type SocketAddress,
} from '../transport.js';

/** What differs between Node's WebSocket and a page's. Its messages carry TCP's byte stream. */
export interface Wire extends BufferingSocket {
  readonly localAddress: SocketAddress | undefined;
  readonly remoteAddress: SocketAddress | undefined;
  /** From now on, gives up on a peer that takes nothing. */
  linger(): void;
  close(): void;
  destroy(): void;
}

export function urlOf({ host, port }: SocketAddress): string {
  return `ws://${host.includes(':') ? `[${host}]` : host}:${port}/`;
}

/** Whoever makes the wire calls `opened`, `take`, `flush` and `ended` as things happen to it. */
export class WsChannel implements Channel {
  sink: FrameSink = IGNORING_SINK;
  readonly pollable = false;
  private readonly wire: Wire;
  private readonly parser = new FrameParser(this);
  private readonly outbox = new Outbox();
  private state: 'open' | 'closing' | 'ended' = 'open';
  private readonly onEnded: (() => void)[] = [];

  constructor(makeWire: (channel: WsChannel) => Wire) {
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

  get unsent(): number {
    return this.outbox.frames.size;
  }

  send(header: Header, payload: Uint8Array): boolean {
    return this.outbox.send(header, payload);
  }

  release(header: Header): void {
    this.outbox.release(header);
  }

  poll(): boolean {
    return false;
  }

  close(discarding = false): Promise<void> {
    if (this.state === 'ended') return Promise.resolve();
    this.state = 'closing';
    if (discarding) this.outbox.frames.clear();
    this.wire.linger();
    if (this.unsent === 0) this.wire.close();
    return new Promise((resolve) => this.onEnded.push(resolve));
  }

  destroy(): void {
    if (this.state === 'ended') return;
    this.state = 'ended';
    this.sink = IGNORING_SINK;
    this.outbox.outlet = undefined;
    this.outbox.frames.clear();
    this.wire.destroy();
    for (const resolve of this.onEnded) resolve();
  }

  opened(): void {
    this.outbox.outlet = new CopyingOutlet(this.wire);
    this.flush();
  }

  /** The wire has passed on a message. */
  flush(): void {
    this.outbox.flush();
    if (this.state === 'closing' && this.unsent === 0) this.wire.close();
    this.sink.drained?.();
  }

  take(message: Uint8Array): void {
    try {
      if (this.state !== 'ended') this.parser.push(message);
    } catch (thrown) {
      this.ended(sinkFailure(thrown));
    }
  }

  ended(error: UcxError = peerGone(this.parser.midFrame || this.unsent > 0)): void {
    const { sink } = this;
    this.destroy();
    sink.closed(error);
  }
}
