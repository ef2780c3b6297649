// All that leans on Node's internals, which is a socket's `_handle`. Each function looks before it
// leaps, and its caller has a slower way that needs only the stable API.
import { Socket, type OnReadOpts } from 'node:net';

interface Handle {
  readonly fd?: number;
  readonly useUserBuffer?: unknown;
  setBlocking?(blocking: boolean): void;
}

type SocketWithHandle = Socket & { _handle?: Handle | null };

/** Undefined where a connected socket has no descriptor, as on Windows. */
export function descriptorOf(socket: SocketWithHandle): number | undefined {
  const fd = socket._handle?.fd;
  return typeof fd === 'number' && fd >= 0 ? fd : undefined;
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
