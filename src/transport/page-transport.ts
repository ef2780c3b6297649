// The browser build has this in place of open-transport.ts.
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { sharedMemoryTransport } from './memory/memory-transport.js';
import {
  nobodyListens,
  type Acceptor,
  type Channel,
  type FrameSink,
  type Route,
  type SocketAddress,
  type Transport,
  type TransportName,
} from './transport.js';
import { urlOf, WsChannel, type Wire } from './ws/ws-channel.js';

/** A page is not told when its socket has drained, so it looks this often. */
const DRAIN_CHECK_MS = 4;
/** The browser sends what it is given whatever the page does next. It may have this much. */
const BUFFERED_BYTES = 2 * 2 ** 20;

function pageWire(channel: WsChannel, route: Route): Wire {
  const socket = new WebSocket(urlOf(route));
  const { host, port } = route;
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }): void => channel.take(new Uint8Array(data));
  socket.onclose = (): void =>
    channel.ended(
      nobodyListens(route, "no ws listener is there, or it refuses this page's origin"),
    );
  socket.onopen = (): void => {
    socket.onclose = (): void => channel.ended();
    channel.opened();
  };
  const isFull = (): boolean => socket.bufferedAmount > BUFFERED_BYTES;
  const flushWhenDrained = (): void => {
    if (!isFull()) channel.flush();
    else if (socket.readyState === WebSocket.OPEN) setTimeout(flushWhenDrained, DRAIN_CHECK_MS);
  };
  return {
    localAddress: undefined,
    remoteAddress: { host, port },
    get holding() {
      return isFull() || socket.readyState !== WebSocket.OPEN;
    },
    write(message): void {
      socket.send(message);
      if (isFull()) setTimeout(flushWhenDrained);
    },
    // The browser has time limits of its own.
    linger: () => undefined,
    close: () => socket.close(),
    destroy: () => socket.close(),
  };
}

/** A page's WebSockets. It can only dial, so its worker's address leads nowhere. */
const pageTransport: Transport = {
  name: 'ws',

  dial(route: Route, sink: FrameSink): Channel {
    const channel = new WsChannel((made) => pageWire(made, route));
    channel.sink = sink;
    return channel;
  },

  async listen(wanted: SocketAddress | undefined): Promise<Acceptor> {
    if (wanted)
      throw new UcxError(Status.UNSUPPORTED, 'a page cannot listen; let it be the client');
    return { address: { host: '127.0.0.1', port: 0 }, close: () => undefined };
  },

  loopback: () => sharedMemoryTransport.loopback(),
};

/** A page has no TCP, so there the default is ws. */
export async function openTransport(name: TransportName): Promise<Transport> {
  return name === 'memory' ? sharedMemoryTransport : pageTransport;
}
