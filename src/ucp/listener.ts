// Client and server: a connection to a socket address, which belongs to one endpoint on each side.
import { Call } from '../transport/call.js';
import { Lobby, welcome, type Hello } from '../transport/handshake.js';
import { Link } from '../transport/link.js';
import type { Acceptor, Channel, SocketAddress } from '../transport/transport.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { checkLocalAddress, checkSocketAddress, type ListenerAddress } from './address.js';
import { Connection } from './wire/connection.js';
import type { Endpoint } from './endpoint.js';
import {
  checkEndpointOptions,
  type ConnectOptions,
  type EndpointOptions,
} from './endpoint-options.js';
import { EVERY_BIT } from './flags.js';
import type { Worker } from './worker.js';

/** Give one of `onRequest` and `onAccept`. */
export interface ListenOptions {
  /** The default is loopback. */
  readonly host?: string;
  /** The default is any free port. */
  readonly port?: number;
  /** Decides on each client, now or later. */
  readonly onRequest?: (request: ConnectionRequest) => void;
  /** Takes every client. */
  readonly onAccept?: (endpoint: Endpoint) => void;
}

export function connectToListener(
  worker: Worker,
  address: ListenerAddress,
  options: ConnectOptions,
): Endpoint {
  const { localAddress, clientId, errorMode = 'none' } = options;
  const from = localAddress && checkLocalAddress(localAddress);
  const route = { ...checkSocketAddress(address), from };
  const id = clientId === undefined ? undefined : String(BigInt.asUintN(64, clientId));
  const link: Link = new Link(() => call.hangUp());
  const call = new Call(worker.transport, route, { errorMode, clientId: id }, link);
  return new Connection(worker, link, true).openEndpoint(options);
}

/** A client that waits to be accepted or rejected. */
export class ConnectionRequest {
  readonly clientAddress: SocketAddress | undefined;
  readonly clientId: bigint | undefined;
  private answered = false;

  /** @internal */
  constructor(
    private readonly worker: Worker,
    private readonly lobby: Lobby,
    private readonly channel: Channel,
    private readonly hello: Hello,
  ) {
    const { clientId = '' } = hello;
    this.clientAddress = channel.remoteAddress;
    this.clientId = /^\d{1,20}$/.test(clientId) ? BigInt(clientId) : undefined;
  }

  /** The endpoint may be made on a worker other than the listener's. */
  accept(options: EndpointOptions = {}, worker: Worker = this.worker): Endpoint {
    const { lobby, channel } = this;
    worker.checkOpen();
    worker.context.optionChecker.check('accept', options);
    checkEndpointOptions(options);
    this.answerOnce();
    const clientWatches = this.hello.errorMode === 'peer';
    if (clientWatches && options.errorMode === 'none') {
      const problem = "the client's errorMode is 'peer' and the server's 'none'";
      lobby.refuse(channel, problem, Status.NOT_CONNECTED);
      throw new UcxError(Status.UNSUPPORTED, problem);
    }
    const link = new Link();
    const endpoint = new Connection(worker, link, true).openEndpoint(
      clientWatches ? { ...options, errorMode: 'peer' } : options,
    );
    if (lobby.release(channel)) {
      welcome(channel, this.hello, link);
    } else {
      link.closed(new UcxError(Status.CONNECTION_RESET, 'the client left before it was accepted'));
    }
    return endpoint;
  }

  reject(): void {
    this.answerOnce();
    this.lobby.refuse(this.channel, 'the server rejected the request');
  }

  private answerOnce(): void {
    if (this.answered) throw new UsageError('the request is already accepted or rejected');
    this.answered = true;
  }
}

/** Takes clients at a socket address. It asks for no token: anyone who can reach it may ask. */
export class Listener {
  /** With the port that it really got. */
  address: SocketAddress;
  /** @internal */
  readonly lobby = new Lobby((channel, hello) => this.screen(channel, hello));
  private acceptor: Acceptor | undefined = undefined;
  /** @internal */ closed = false;

  /** @internal */
  constructor(
    readonly worker: Worker,
    private readonly options: ListenOptions,
  ) {
    const { host, port = 0, onRequest, onAccept } = options;
    if ((onRequest === undefined) === (onAccept === undefined)) {
      throw new UsageError('a listener needs one handler: for requests, or for accepted endpoints');
    }
    this.address = checkSocketAddress({ host, port });
  }

  /** @internal */
  async open(): Promise<void> {
    const { transport } = this.worker;
    this.acceptor = await transport.listen(this.address, (channel) => this.lobby.admit(channel));
    this.address = this.acceptor.address;
    if (this.closed) this.close();
  }

  /** Endpoints that it accepted go on working, and requests that it gave out can be answered. */
  close(): void {
    this.closed = true;
    this.acceptor?.close();
  }

  private screen(channel: Channel, hello: Hello): void {
    const { worker, lobby } = this;
    if (hello.errorMode === undefined) return lobby.refuse(channel, 'this is a listener');
    const request = new ConnectionRequest(worker, lobby, channel, hello);
    worker.progressEngine.soon(() => {
      worker.wakeup.note(EVERY_BIT);
      if (this.closed) lobby.refuse(channel, 'the listener is closed');
      else if (this.options.onAccept) this.options.onAccept(request.accept());
      else this.options.onRequest?.(request);
    });
  }
}
