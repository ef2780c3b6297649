import type { Logger } from '../ucs/log.js';
import { sharedMemoryTransport } from './memory/memory-transport.js';
import type { Transport, TransportName } from './transport.js';

export interface TransportOptions {
  /** The interfaces that a worker may listen on; empty means loopback. */
  readonly devices: string;
  /** Whether to use a socket's descriptor where Node shows it. */
  readonly directIo: boolean;
  /** Whether open sockets stop Node from exiting. */
  readonly keepsProcessAlive: boolean;
  /** The web pages that may connect, beside those on localhost. */
  readonly origins: string;
  readonly logger: Logger;
}

/** A transport's code loads only when it is used. */
export async function openTransport(
  name: TransportName,
  options: TransportOptions,
): Promise<Transport> {
  if (name === 'memory') return sharedMemoryTransport;
  if (name === 'ws') return new (await import('./ws/ws-transport.js')).WsTransport(options);
  return new (await import('./tcp/tcp-transport.js')).TcpTransport(options);
}
