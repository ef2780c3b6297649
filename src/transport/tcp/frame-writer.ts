import type { Socket } from 'node:net';
import { HEADER_BYTES, NO_PAYLOAD, PREAMBLE, writeHeader, type Header } from '../frame.js';
import { peerGone, type SendWaiter } from '../transport.js';
import type { Descriptor } from './socket-internals.js';

/** A payload up to this size is copied behind its header; a longer one is written where it is. */
const COPIED_BYTES = 4096;
/** After this many frames with none coming back, small frames start to share a write. */
const BURST_FRAMES = 16;
/** While less than this waits in the socket, a small frame counts as sent at once. */
const BACKLOG_BYTES = 64 * 1024;

// One staging buffer serves every socket, so it holds frames for one writer at a time.
const stage = new Uint8Array(64 * 1024);
const stageView = new DataView(stage.buffer);
let staged = 0;
let stagedFor: FrameWriter | undefined;

/** Writes frames to a socket in as few system calls as it can. */
export class FrameWriter {
  /** Once set, frames go straight to the kernel whenever the socket has no backlog. */
  descriptor: Descriptor | undefined = undefined;
  moreFollows = false;
  private burst = 0;
  /** False once the socket has been seen empty, which spares asking it for every frame. */
  private mayHaveBacklog = true;

  constructor(private readonly socket: Socket) {
    socket.write(PREAMBLE);
  }

  get backlogged(): boolean {
    return (this.mayHaveBacklog &&= this.socket.writableLength > 0);
  }

  send(header: Header, payload: Uint8Array, waiter: SendWaiter | undefined): boolean {
    const copied = payload.length <= COPIED_BYTES;
    if (stagedFor !== this || staged + HEADER_BYTES + COPIED_BYTES > stage.length) flushStage();
    const first = staged === 0;
    const { moreFollows } = this;
    this.moreFollows = false;
    header.length = payload.length;
    writeHeader(header, stageView, staged);
    staged += HEADER_BYTES;
    if (!copied) return this.writeStage(payload, waiter);

    if (payload.length > 0) stage.set(payload, staged);
    staged += payload.length;
    const isFull = this.mayHaveBacklog && this.socket.writableLength >= BACKLOG_BYTES;
    if (isFull) return this.writeStage(NO_PAYLOAD, waiter);
    if (++this.burst <= BURST_FRAMES && !moreFollows) {
      this.writeStage(NO_PAYLOAD, undefined);
    } else if (first) {
      stagedFor = this; // eslint-disable-line @typescript-eslint/no-this-alias
      void Promise.resolve().then(flushStage);
    }
    return true;
  }

  /** Something came back, so the peer may be waiting for each frame. */
  endBurst(): void {
    this.burst = 0;
  }

  /** Writes the staged bytes and then `tail`. True if the kernel took them all. */
  writeStage(tail: Uint8Array, waiter: SendWaiter | undefined): boolean {
    const { socket, descriptor } = this;
    const length = staged;
    staged = 0;
    stagedFor = undefined;
    const direct = descriptor?.isOpen && !this.backlogged;
    const written = direct ? descriptor.write(stage, length, tail) : 0;
    if (written === length + tail.length) return true;

    const pieces = [stage.slice(written, length), tail.subarray(Math.max(0, written - length))];
    const [head, rest] = pieces.filter((piece) => piece.length > 0);
    // Node reports success for a write that was cut short by destroying the socket.
    const done = (error?: Error | null): void =>
      waiter?.settle(error || socket.destroyed ? peerGone(true) : undefined);
    this.mayHaveBacklog = true;
    socket.cork();
    socket.write(head, rest ? undefined : done);
    if (rest) socket.write(rest, done);
    socket.uncork();
    return false;
  }
}

/** Sends the frames that were held back to share a write. */
export function flushStage(): void {
  stagedFor?.writeStage(NO_PAYLOAD, undefined);
}
