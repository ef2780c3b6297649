// All that leans on Node's internals, which is a socket's `_handle`. Each function looks before it
// leaps, and its caller has a slower way that needs only the stable API.
import { readSync, writeSync, writevSync } from 'node:fs';
import { Socket, type OnReadOpts } from 'node:net';

interface Handle {
  readonly fd?: number;
  readonly useUserBuffer?: unknown;
  setBlocking?(blocking: boolean): void;
}

type SocketWithHandle = Socket & { _handle?: Handle | null };

/** Reads and writes that go straight to the kernel, and give 0 when it would have to wait. */
export class Descriptor {
  constructor(
    private readonly socket: SocketWithHandle,
    private readonly fd: number,
  ) {}

  /** Once it is not, the number may be another file's. */
  get isOpen(): boolean {
    return this.socket._handle !== null;
  }

  read(into: Uint8Array): number {
    // "Nothing yet" comes as an exception, whose stack trace would cost more than the read.
    const { stackTraceLimit } = Error;
    Reflect.set(Error, 'stackTraceLimit', 0);
    try {
      return readSync(this.fd, into, 0, into.length, null);
    } catch {
      return 0;
    } finally {
      Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    }
  }

  /** Writes the first `length` bytes of `head`, then `tail`. A real error shows at the socket. */
  write(head: Uint8Array, length: number, tail: Uint8Array): number {
    try {
      if (tail.length === 0) return writeSync(this.fd, head, 0, length);
      return writevSync(this.fd, [head.subarray(0, length), tail]);
    } catch {
      return 0;
    }
  }
}

/** Undefined where a connected socket has no descriptor, as on Windows. */
export function descriptorOf(socket: SocketWithHandle): Descriptor | undefined {
  const fd = socket._handle?.fd;
  return typeof fd === 'number' && fd >= 0 ? new Descriptor(socket, fd) : undefined;
}

/** A server cannot ask for `onread`, so a paused, accepted socket's handle moves to one that has. */
export function withOnRead(accepted: SocketWithHandle, onread: OnReadOpts): Socket | undefined {
  const handle = accepted._handle;
  if (typeof handle?.useUserBuffer !== 'function') return undefined;
  accepted._handle = null;
  accepted.destroy();
  return new Socket({ handle, onread } as ConstructorParameters<typeof Socket>[0]);
}

/** Makes writes to a pipe finish before they return, so that none is lost as the process exits. */
export function makeBlocking(stream: SocketWithHandle): void {
  stream._handle?.setBlocking?.(true);
}
