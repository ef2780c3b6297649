import type { OnReadOpts, Socket } from 'node:net';
import type { UcxError } from '../../ucs/errors.js';
import { afterTurn } from '../../ucs/event-loop.js';
import { CopyingOutlet } from '../copying-outlet.js';
import { FrameParser } from '../frame-parser.js';
import type { Header } from '../frame.js';
import { Outbox, type Outlet } from '../outbox.js';
import {
  IGNORING_SINK,
  peerGone,
  sinkFailure,
  type Channel,
  type FrameSink,
  type SocketAddress,
} from '../transport.js';
import { Descriptor, END_OF_INPUT } from './descriptor.js';
import { addressOf, dialFailure, linger, readToTheEnd } from './sockets.js';

// Every socket reads into this buffer, so only one may be handling its bytes at a time.
const inbox = new Uint8Array(128 * 1024);
let inboxInUse = false;

export class TcpChannel implements Channel {
  sink: FrameSink = IGNORING_SINK;
  private readonly socket: Socket;
  private readonly parser = new FrameParser(this);
  private readonly outbox = new Outbox();
  private descriptor: Descriptor | undefined = undefined;
  private state: 'open' | 'closing' | 'ended' = 'open';
  private flushes = 0;

  /**
   * @param makeSocket may ignore `onread`, and the bytes then come as `data` events
   * @param dialled where the socket is still connecting to
   */
  constructor(
    makeSocket: (onread: OnReadOpts) => Socket,
    findFd: (socket: Socket) => number | undefined,
    dialled?: SocketAddress,
  ) {
    const socket = makeSocket({ buffer: inbox, callback: (count) => this.take(inbox, count) });
    this.socket = socket.setNoDelay(true);
    const connected = (): void => {
      dialled = undefined;
      const fd = findFd(socket);
      if (fd !== undefined) this.descriptor = new Descriptor(socket, fd, () => this.flush());
      this.outbox.outlet = this.descriptor ?? this.streamOutlet();
      this.flush();
    };
    if (dialled) socket.once('connect', connected);
    else connected();
    const lost = (): void => this.lost();
    socket.on('data', (chunk) => this.take(chunk, chunk.length));
    socket.on('end', lost).on('close', lost);
    socket.on('error', (error) => (dialled ? this.fail(dialFailure(dialled, error)) : lost()));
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

  get unsent(): number {
    return this.outbox.frames.size;
  }

  send(header: Header, payload: Uint8Array): boolean {
    return this.outbox.send(header, payload);
  }

  release(header: Header): void {
    this.outbox.release(header);
  }

  get pollable(): boolean {
    return this.descriptor !== undefined && !inboxInUse;
  }

  poll(looks = 1): boolean {
    const { descriptor } = this;
    if (descriptor === undefined || inboxInUse) return false;
    const wrote = descriptor.isStalled && this.flush();
    const room = this.parser.room;
    const count = descriptor.read(room ?? inbox, this.outbox.frames.size > 0 ? 1 : looks);
    if (count === END_OF_INPUT) this.lost();
    else if (count > 0) this.take(room ? undefined : inbox, count);
    return wrote || count !== 0;
  }

  afterTurn(callback: () => void): void {
    afterTurn(callback);
  }

  close(discarding = false): Promise<void> {
    const { socket } = this;
    if (this.state === 'ended') return Promise.resolve();
    this.state = 'closing';
    if (discarding) this.outbox.frames.clear();
    if (this.unsent === 0) socket.end();
    linger(socket, () => this.flushes + this.bytesReceived);
    return new Promise((resolve) => socket.once('close', () => resolve()));
  }

  destroy(): void {
    this.state = 'ended';
    this.sink = IGNORING_SINK;
    this.descriptor?.close();
    this.descriptor = this.outbox.outlet = undefined;
    this.outbox.frames.clear();
    this.socket.destroy();
  }

  private streamOutlet(): Outlet {
    const { socket } = this;
    const isStuck = readToTheEnd(socket);
    const written = (error?: Error | null): void => void (error ?? this.flush());
    return new CopyingOutlet({
      write: (piece) => void socket.write(piece, written),
      get holding() {
        return isStuck();
      },
    });
  }

  /** False if nothing moved. */
  private flush(): boolean {
    const moved = this.outbox.flush();
    if (moved) this.flushes++;
    if (this.state === 'closing' && this.unsent === 0) this.socket.end();
    this.sink.drained?.();
    return moved;
  }

  /** Handles `count` new bytes: in `chunk`, or else already in the parser's room. */
  private take(chunk: Uint8Array | undefined, count: number): boolean {
    const { parser } = this;
    inboxInUse = true;
    try {
      if (chunk) parser.push(chunk, count);
      else parser.placed(count);
      // As much of a long payload as has arrived is read straight into the user's buffer.
      for (let { room } = parser; room && this.descriptor; room = parser.room) {
        const more = this.descriptor.read(room);
        if (more <= 0) break;
        parser.placed(more);
      }
      // A peer that speaks has often made room too.
      if (this.descriptor?.isStalled) this.flush();
    } catch (thrown) {
      this.fail(sinkFailure(thrown));
    } finally {
      inboxInUse = false;
    }
    return true;
  }

  private lost(): void {
    if (this.state !== 'ended') this.fail(peerGone(this.parser.midFrame || this.unsent > 0));
  }

  private fail(error: UcxError): void {
    const { sink } = this;
    this.destroy();
    sink.closed(error);
  }
}
