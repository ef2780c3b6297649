import { readSync, writeSync, writevSync } from 'node:fs';
import type { Socket } from 'node:net';
import { clearTimeout, setTimeout } from '../../ucs/event-loop.js';
import type { Outlet } from '../outbox.js';

export const END_OF_INPUT = -1;

/** While a full socket takes nothing, the pause between tries doubles up to this. */
const LONGEST_PAUSE_MS = 32;
/** A peer that never stops sending must not keep us from closing. */
const MOST_DISCARDING_READS = 512;

const open = new Set<Descriptor>();
const closeAll = (): void => open.forEach((descriptor) => descriptor.close());
const discarded = new Uint8Array(64 * 1024);

/**
 * Reads and writes that go straight to the kernel, and give 0 when it would have to wait.
 *
 * Node tells of room in a socket only by finishing a write of its own, and nothing can pass that
 * write until the event loop turns. So it gets none, and a full socket is tried again on a timer.
 */
export class Descriptor implements Outlet {
  readonly holding = false;
  /** Whether another try is due. */
  isStalled = false;
  private timer: NodeJS.Timeout | undefined = undefined;
  private pauseMs = 1;

  constructor(
    private readonly socket: Socket,
    private readonly fd: number,
    private readonly tryAgain: () => void,
  ) {
    if (open.size === 0) process.on('exit', closeAll);
    open.add(this);
  }

  /** @param looks how often to try, while nothing is there */
  read(into: Uint8Array, looks = 1): number {
    // Once the socket is destroyed, the number may be another file's.
    if (this.socket.destroyed) return END_OF_INPUT;
    // "Nothing yet" comes as an exception, whose stack trace would cost more than the read.
    const { stackTraceLimit } = Error;
    Reflect.set(Error, 'stackTraceLimit', 0);
    let count = 0;
    while (count === 0 && looks-- > 0) {
      try {
        count = readSync(this.fd, into, 0, into.length, null) || END_OF_INPUT;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') count = END_OF_INPUT;
      }
    }
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    return count;
  }

  /** A real error shows as the end of the input, after all that the peer had sent. */
  write(head: Uint8Array, length: number, tail: Uint8Array): number {
    if (this.socket.destroyed) return 0;
    try {
      const written =
        tail.length === 0
          ? writeSync(this.fd, head, 0, length)
          : writevSync(this.fd, [head.subarray(0, length), tail]);
      this.pauseMs = 1;
      return written;
    } catch {
      return 0;
    }
  }

  stalled(): void {
    if (this.isStalled) return;
    this.isStalled = true;
    this.timer = setTimeout(() => {
      this.isStalled = false;
      this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
      this.tryAgain();
    }, this.pauseMs);
  }

  /** To close a socket that has unread input resets it, which drops output that is on its way. */
  close(): void {
    clearTimeout(this.timer);
    for (let reads = 0; reads < MOST_DISCARDING_READS && this.read(discarded) > 0; reads++);
    open.delete(this);
    if (open.size === 0) process.off('exit', closeAll);
  }
}
