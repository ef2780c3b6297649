import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { messageOf, UsageError } from '../ucs/errors.js';

const LOOPBACK = '127.0.0.1';
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

/** A fixed port keeps saved links working. If it is taken, any free one serves. */
export const USUAL_PORT = 7117;

export interface ServerOptions {
  /** Called for each load of the page. */
  html(): string | Promise<string>;
  /** 0 is any free port. */
  readonly port?: number;
  /** Takes the page's WebSocket requests, which have passed the Host and Origin checks. */
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

export interface PageServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves one page, on loopback. No request names a file, so no other file can be reached. */
export async function servePage(options: ServerOptions): Promise<PageServer> {
  const server = createServer((request, response) => void respond(request, response, options));
  const upgraded = new Set<Duplex>();
  server.on('upgrade', (request, socket, head) => {
    upgraded.add(socket.on('error', () => socket.destroy()));
    socket.on('close', () => upgraded.delete(socket));
    if (options.upgrade && isOwn(request)) options.upgrade(request, socket, head);
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });
  if (options.port === undefined) await listen(server, USUAL_PORT).catch(() => listen(server, 0));
  else await listen(server, options.port);
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close(): Promise<void> {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      for (const socket of upgraded) socket.destroy();
      await closed;
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const taken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const problem = taken ? 'is in use' : `cannot be used (${messageOf(cause)})`;
    throw new UsageError(`port ${port} ${problem}; choose another, or 0 for any`, { cause });
  }
}

/**
 * Another site can point its own name at 127.0.0.1, or open a WebSocket to it; the Host and the
 * Origin give it away. The port may differ from ours, as it does through an SSH tunnel.
 */
function isOwn({ headers: { host = '', origin } }: IncomingMessage): boolean {
  return LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`);
}

async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  options: ServerOptions,
): Promise<void> {
  const reply = (status: number, body: string, type = 'text/plain'): void => {
    response.writeHead(status, {
      'Content-Type': `${type}; charset=utf-8`,
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
      'X-Frame-Options': 'DENY',
      Allow: 'GET, HEAD',
    });
    response.end(body);
  };
  if (!isOwn(request)) return reply(403, 'This page is served only to its own origin.\n');
  if (request.url?.split('?')[0] !== '/') return reply(404, 'The only page is /.\n');
  if (request.method !== 'GET' && request.method !== 'HEAD') return reply(405, 'Use GET.\n');
  try {
    reply(200, await options.html(), 'text/html');
  } catch (error) {
    reply(500, `${messageOf(error)}\n`);
  }
}
