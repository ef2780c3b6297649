import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { sharedMemoryTransport } from '../memory/memory-transport.js';
import type { TransportOptions } from '../open-transport.js';
import type {
  Acceptor,
  Channel,
  FrameSink,
  Route,
  SocketAddress,
  Transport,
} from '../transport.js';
import { hostOfDevices } from './devices.js';
import { descriptorOf, withOnRead } from './socket-internals.js';
import { descriptorShortage } from './sockets.js';
import { TcpChannel } from './tcp-channel.js';

/** Every other rank of a large job may dial at once. */
const PENDING_CONNECTIONS = 4096;

const LISTEN_STATUS: Readonly<Record<string, Status>> = {
  EADDRINUSE: Status.BUSY,
  EADDRNOTAVAIL: Status.INVALID_ADDR,
  ENOTFOUND: Status.INVALID_ADDR,
};

/** Starts a server, and gives the address that it got. */
export function listenOn(server: Server, { host, port }: SocketAddress): Promise<SocketAddress> {
  return new Promise((resolve, reject) => {
    server.on('error', (cause: NodeJS.ErrnoException) => {
      const status = LISTEN_STATUS[cause.code ?? ''] ?? Status.IO_ERROR;
      const attempt = `listen on ${host}:${port}`;
      reject(
        descriptorShortage(attempt, cause) ??
          new UcxError(status, `cannot ${attempt}: ${cause.code}`, { cause }),
      );
    });
    server.once('listening', () => {
      const bound = server.address() as AddressInfo;
      resolve({ host: bound.address, port: bound.port });
    });
    // Exclusive, or workers of Node's cluster module would all be given the same port.
    server.listen({ host, port, backlog: PENDING_CONNECTIONS, exclusive: true });
  });
}

export class TcpTransport implements Transport {
  readonly name = 'tcp';

  constructor(private readonly options: TransportOptions) {}

  dial(address: Route, sink: FrameSink): Channel {
    const { host, port, from } = address;
    const channel = new TcpChannel(
      (onread) =>
        this.held(connect({ host, port, localAddress: from?.host, localPort: from?.port, onread })),
      this.findDescriptor,
      address,
    );
    channel.sink = sink;
    return channel;
  }

  async listen(
    wanted: SocketAddress | undefined,
    accept: (channel: Channel) => void,
  ): Promise<Acceptor> {
    const server = createServer({ pauseOnConnect: true }, (socket) => accept(this.adopt(socket)));
    wanted ??= { host: await hostOfDevices(this.options.devices), port: 0 };
    const address = await listenOn(server, wanted);
    this.held(server);
    return { address, close: (): void => void server.close() };
  }

  loopback(): Channel {
    return sharedMemoryTransport.loopback();
  }

  private adopt(accepted: Socket): Channel {
    return new TcpChannel(
      (onread) => this.held((this.options.directIo && withOnRead(accepted, onread)) || accepted),
      this.findDescriptor,
    );
  }

  private readonly findDescriptor = (socket: Socket): number | undefined =>
    this.options.directIo ? descriptorOf(socket) : undefined;

  private held<Handle extends Socket | Server>(handle: Handle): Handle {
    if (!this.options.keepsProcessAlive) handle.unref();
    return handle;
  }
}
