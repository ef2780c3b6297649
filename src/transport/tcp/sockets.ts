// What the TCP and the WebSocket transport both need of Node's sockets.
import type { Socket } from 'node:net';
import { UcxError } from '../../ucs/errors.js';
import { clearInterval, setInterval } from '../../ucs/event-loop.js';
import { Status } from '../../ucs/status.js';
import { nobodyListens, OUT_OF_DESCRIPTORS, type SocketAddress } from '../transport.js';

/** A closing socket gives up on a peer that takes nothing in so many checks, a second in all. */
const LINGER_CHECKS = 5;
const LINGER_CHECK_MS = 200;

export function addressOf(
  host: string | undefined,
  port: number | undefined,
): SocketAddress | undefined {
  return host === undefined || port === undefined ? undefined : { host, port };
}

export function descriptorShortage(
  attempt: string,
  cause: NodeJS.ErrnoException,
): UcxError | undefined {
  if (cause.code !== 'EMFILE' && cause.code !== 'ENFILE') return undefined;
  const problem =
    cause.code === 'EMFILE'
      ? `this process has ${OUT_OF_DESCRIPTORS}`
      : 'the system has run out of file descriptors; raise fs.file-max, or use fewer processes';
  return new UcxError(Status.EXCEEDS_LIMIT, `cannot ${attempt} (${cause.code}): ${problem}`, {
    cause,
  });
}

export function dialFailure(address: SocketAddress, error: NodeJS.ErrnoException): UcxError {
  return (
    descriptorShortage(`connect to ${address.host}:${address.port}`, error) ??
    nobodyListens(address, error.code ?? error.message)
  );
}

/**
 * Keeps the process alive until the socket has closed, and ends it if `progress` stands still.
 * Checks are counted, since a peer in this process had no chance while the process was busy.
 */
export function linger(socket: Socket, progress: () => number): void {
  if (socket.destroyed) return;
  let [seen, checks] = [progress(), 0];
  const timer = setInterval(() => {
    checks = progress() === seen ? checks + 1 : 0;
    seen = progress();
    if (checks === LINGER_CHECKS) socket.destroy();
  }, LINGER_CHECK_MS);
  socket.once('close', () => clearInterval(timer));
}

type Written = (error?: Error | null) => void;

/**
 * A stream destroys itself when a write fails, and with it what a peer that has gone had sent and
 * we have not read. This one reads on to the end. It gives a test of whether writes are stuck.
 */
export function readToTheEnd(socket: Socket): () => boolean {
  let broken = false;
  const forgiving =
    (written: Written): Written =>
    (error) => {
      if (error) broken = true;
      written();
    };
  const [write, writev] = [socket._write.bind(socket), socket._writev?.bind(socket)];
  socket._write = (chunk, encoding, written): void => write(chunk, encoding, forgiving(written));
  socket._writev = writev && ((chunks, written): void => writev(chunks, forgiving(written)));
  return () => broken || !socket.writable || socket.writableLength > 0;
}
