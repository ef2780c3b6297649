import { createServer } from 'node:http';
import { connect, type Socket } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';
import { MAX_PIECE_BYTES } from '../copying-outlet.js';
import { sharedMemoryTransport } from '../memory/memory-transport.js';
import type { TransportOptions } from '../open-transport.js';
import { hostOfDevices } from '../tcp/devices.js';
import { addressOf, dialFailure, linger, readToTheEnd } from '../tcp/sockets.js';
import { listenOn } from '../tcp/tcp-transport.js';
import type {
  Acceptor,
  Channel,
  FrameSink,
  Route,
  SocketAddress,
  Transport,
} from '../transport.js';
import { isAllowedOrigin } from './origins.js';
import { urlOf, WsChannel, type Wire } from './ws-channel.js';

const UPGRADE_TIMEOUT_MS = 5000;
const SOCKET_OPTIONS = { maxPayload: MAX_PIECE_BYTES, perMessageDeflate: false };

function wireOf(channel: WsChannel, webSocket: WebSocket, socket: Socket): Wire {
  webSocket.on('open', () => channel.opened());
  webSocket.on('message', (message) => channel.take(message as Buffer));
  // An error ends in a close, once the messages before it have been delivered.
  webSocket.on('error', () => socket.destroy()).on('close', () => channel.ended());
  const isStuck = readToTheEnd(socket);
  const written = (error?: Error): void => void (error ?? channel.flush());
  return {
    get localAddress() {
      return addressOf(socket.localAddress, socket.localPort);
    },
    get remoteAddress() {
      return addressOf(socket.remoteAddress, socket.remotePort);
    },
    get holding() {
      return isStuck() || webSocket.readyState !== WebSocket.OPEN;
    },
    write: (message) => webSocket.send(message, written),
    linger: () => linger(socket, () => socket.bytesWritten + socket.bytesRead),
    close: () => webSocket.close(),
    destroy: () => webSocket.terminate(),
  };
}

/** WebSockets in Node, where a worker can listen too. */
export class WsTransport implements Transport {
  readonly name = 'ws';

  constructor(private readonly options: TransportOptions) {}

  dial(route: Route, sink: FrameSink): Channel {
    const { host, port, from } = route;
    const socket = connect({ host, port, localAddress: from?.host, localPort: from?.port });
    if (!this.options.keepsProcessAlive) socket.unref();
    // The socket is ours, so the URL is only for the request's Host header.
    const url = URL.canParse(urlOf(route)) ? urlOf(route) : 'ws://localhost/';
    const webSocket = new WebSocket(url, { ...SOCKET_OPTIONS, createConnection: () => socket });
    const channel = new WsChannel((made) => wireOf(made, webSocket, socket));
    const failed = (error: NodeJS.ErrnoException): void => channel.ended(dialFailure(route, error));
    socket.prependOnceListener('error', failed).once('connect', () => socket.off('error', failed));
    channel.sink = sink;
    return channel;
  }

  async listen(
    wanted: SocketAddress | undefined,
    accept: (channel: Channel) => void,
  ): Promise<Acceptor> {
    const { devices, keepsProcessAlive } = this.options;
    const upgrader = new WebSocketServer({
      ...SOCKET_OPTIONS,
      noServer: true,
      clientTracking: false,
      verifyClient: ({ origin }, decide) => decide(this.admits(origin), 403),
    });
    const server = createServer((_, response) => {
      response.writeHead(426, { connection: 'close' }).end('This is a ucg-emu WebSocket port.\n');
    });
    server.setTimeout(UPGRADE_TIMEOUT_MS).on('upgrade', (request, stream, head) => {
      upgrader.handleUpgrade(request, stream, head, (webSocket) => {
        const channel = new WsChannel((made) => wireOf(made, webSocket, request.socket));
        channel.opened();
        accept(channel);
      });
    });
    const address = await listenOn(
      server,
      wanted ?? { host: await hostOfDevices(devices), port: 0 },
    );
    if (!keepsProcessAlive) server.unref().on('connection', (socket) => socket.unref());
    return { address, close: (): void => server.close().closeAllConnections() };
  }

  loopback(): Channel {
    return sharedMemoryTransport.loopback();
  }

  private admits(origin: string | undefined): boolean {
    if (isAllowedOrigin(origin, this.options.origins)) return true;
    const problem = `refused a page from ${JSON.stringify(origin)}`;
    this.options.logger.log('warn', `${problem}; to allow it, add it to UCX_WS_ORIGINS`);
    return false;
  }
}
