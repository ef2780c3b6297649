import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import {
  nobodyListens,
  type Acceptor,
  type Channel,
  type FrameSink,
  type Route,
  type SocketAddress,
  type Transport,
} from '../transport.js';
import { MemoryChannel } from './memory-channel.js';
import { InOrderScheduler, type Scheduler } from './scheduler.js';

const HOST = '127.0.0.1';

/** A network inside one process, with no sockets. Only workers that share it can meet. */
export class MemoryTransport implements Transport {
  readonly name = 'memory';
  private readonly listeners = new Map<number, (channel: Channel) => void>();
  private lastPort = 0;

  constructor(private readonly scheduler: Scheduler = new InOrderScheduler()) {}

  dial(address: Route, sink: FrameSink): Channel {
    const { host, port, from } = address;
    const local = { host: from?.host ?? HOST, port: from?.port || this.freePort() };
    const near = new MemoryChannel(this.scheduler, local);
    const far = new MemoryChannel(this.scheduler, { host, port });
    [near.peer, far.peer, near.sink] = [far, near, sink];
    const accept = this.listeners.get(address.port);
    if (accept) accept(far);
    else near.arrive({ end: () => nobodyListens(address) });
    return near;
  }

  async listen(
    wanted: SocketAddress | undefined,
    accept: (channel: Channel) => void,
  ): Promise<Acceptor> {
    const port = wanted?.port || this.freePort();
    if (this.listeners.has(port)) throw new UcxError(Status.BUSY, `port ${port} is in use`);
    this.listeners.set(port, accept);
    const close = (): void => {
      if (this.listeners.get(port) === accept) this.listeners.delete(port);
    };
    return { address: { host: wanted?.host ?? HOST, port }, close };
  }

  loopback(): Channel {
    return new MemoryChannel(this.scheduler, undefined);
  }

  private freePort(): number {
    do this.lastPort++;
    while (this.listeners.has(this.lastPort));
    return this.lastPort;
  }
}

/** The network that `UCX_TLS=memory` joins. */
export const sharedMemoryTransport = new MemoryTransport();
