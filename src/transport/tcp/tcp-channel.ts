import type { OnReadOpts, Socket } from 'node:net';
import { setImmediate } from 'node:timers';
import type { UcxError } from '../../ucs/errors.js';
import { FrameParser } from '../frame-parser.js';
import type { Header } from '../frame.js';
import {
  IGNORING_SINK,
  nobodyListens,
  peerGone,
  sinkFailure,
  type Channel,
  type FrameSink,
  type SendWaiter,
  type SocketAddress,
} from '../transport.js';
import { flushStage, FrameWriter } from './frame-writer.js';
import type { Descriptor } from './socket-internals.js';

/** How long a closing channel waits for a peer that takes nothing and does not close its side. */
export const LINGER_MS = 1000;

// Every socket reads into this buffer, so only one may be handling its bytes at a time.
const inbox = new Uint8Array(128 * 1024);
let inboxInUse = false;

export function addressOf(
  host: string | undefined,
  port: number | undefined,
): SocketAddress | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}

export class TcpChannel implements Channel {
  sink: FrameSink = IGNORING_SINK;
  private readonly socket: Socket;
  private readonly parser = new FrameParser(this);
  private readonly writer: FrameWriter;
  private descriptor: Descriptor | undefined = undefined;
  private open = true;

  /**
   * @param makeSocket may ignore `onread`, and the bytes then come as `data` events
   * @param dialled where the socket is still connecting to
   */
  constructor(
    makeSocket: (onread: OnReadOpts) => Socket,
    findDescriptor: (socket: Socket) => Descriptor | undefined,
    dialled?: SocketAddress,
  ) {
    const socket = makeSocket({ buffer: inbox, callback: (count) => this.take(inbox, count) });
    this.socket = socket.setNoDelay(true);
    this.writer = new FrameWriter(socket);
    const connected = (): void => {
      dialled = undefined;
      this.descriptor = this.writer.descriptor = findDescriptor(socket);
    };
    if (dialled) socket.once('connect', connected);
    else connected();
    const lost = (): void => this.fail(peerGone(this.parser.midFrame || this.writer.backlogged));
    socket.on('data', (chunk) => this.take(chunk, chunk.length));
    socket.on('end', lost).on('close', lost);
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (dialled) this.fail(nobodyListens(dialled, error.code ?? error.message));
      else lost();
    });
    socket.resume();
  }

  get localAddress(): SocketAddress | undefined {
    return addressOf(this.socket.localAddress, this.socket.localPort);
  }

  get remoteAddress(): SocketAddress | undefined {
    return addressOf(this.socket.remoteAddress, this.socket.remotePort);
  }

  get bytesReceived(): number {
    return this.parser.bytesReceived;
  }

  send(header: Header, payload: Uint8Array, waiter?: SendWaiter): boolean {
    return this.writer.send(header, payload, waiter);
  }

  expectMore(): void {
    this.writer.moreFollows = true;
  }

  /** A backlog needs the event loop, which polling would hold up. */
  get pollable(): boolean {
    return this.readsDirectly && !inboxInUse && !this.writer.backlogged;
  }

  poll(): boolean {
    flushStage();
    if (!this.pollable) return false;
    const room = this.parser.room();
    const count = this.readDirectly(room ?? inbox);
    if (count > 0) this.take(room ? undefined : inbox, count);
    return count > 0;
  }

  afterTurn(callback: () => void): void {
    setImmediate(callback);
  }

  close(): Promise<void> {
    const { socket } = this;
    flushStage();
    this.stopListening();
    if (socket.destroyed) return Promise.resolve();
    socket.ref().end();
    socket.setTimeout(LINGER_MS, () => socket.destroy());
    return new Promise((resolve) => socket.once('close', () => resolve()));
  }

  destroy(): void {
    flushStage();
    this.stopListening();
    this.socket.destroy();
  }

  private get readsDirectly(): boolean {
    return this.open && this.descriptor !== undefined && this.descriptor.isOpen;
  }

  private readDirectly(into: Uint8Array): number {
    return this.readsDirectly ? (this.descriptor?.read(into) ?? 0) : 0;
  }

  /** Handles `count` new bytes: in `chunk`, or else already in the parser's room. */
  private take(chunk: Uint8Array | undefined, count: number): boolean {
    if (!this.open) return true;
    inboxInUse = true;
    this.writer.endBurst();
    try {
      if (chunk) this.parser.push(chunk, count);
      else this.parser.placed(count);
      this.fillRoom();
    } catch (thrown) {
      this.fail(sinkFailure(thrown));
    } finally {
      inboxInUse = false;
    }
    return true;
  }

  /** Reads as much of a long payload as has arrived straight into the user's buffer. */
  private fillRoom(): void {
    for (let room = this.parser.room(); room; room = this.parser.room()) {
      const count = this.readDirectly(room);
      if (count === 0) return;
      this.parser.placed(count);
    }
  }

  private stopListening(): void {
    this.open = false;
    this.sink = IGNORING_SINK;
  }

  private fail(error: UcxError): void {
    if (!this.open) return;
    const { sink } = this;
    this.destroy();
    sink.closed(error);
  }
}
