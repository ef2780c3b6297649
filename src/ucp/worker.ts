import type { Link } from '../transport/link.js';
import { Switchboard } from '../transport/switchboard.js';
import type { Transport } from '../transport/transport.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { isSocketAddress, packAddress, unpackAddress, type ListenerAddress } from './address.js';
import type { ActiveMessageHandler } from './am/arrival.js';
import { checkHandlerId } from './am/send.js';
import { bytesOf, type Bytes } from './data/bytes.js';
import { Connection } from './wire/connection.js';
import type { Context } from './context.js';
import type { Data } from './data/datatypes.js';
import type { Endpoint } from './endpoint.js';
import { checkEndpointOptions, type ConnectOptions } from './endpoint-options.js';
import { EVENTS, maskOf, type WakeupEvent } from './flags.js';
import { fenceEndpoint } from './wire/flush.js';
import { Keepalive } from './wire/keepalive.js';
import { MAX_NAME_LENGTH } from './wire/limits.js';
import { connectToListener, Listener, type ListenOptions } from './listener.js';
import { AllOf, cancelOnAbort, type RequestOptions } from './operation.js';
import { Pacer } from './progress/pacer.js';
import { Poller } from './progress/poller.js';
import { ProgressEngine } from './progress/progress-engine.js';
import { SpinWatch } from './progress/spin-watch.js';
import type { Request } from './request.js';
import { rendezvousBytes } from './settings.js';
import { ProbedMessage, receiveTagged } from './tag/tag-calls.js';
import { TagMatcher } from './tag/tag-matcher.js';
import type { TagInfo } from './tag/tag-receive.js';
import { maskFrom, tagOf } from './tag/tag.js';
import { Wakeup } from './progress/wakeup.js';

const DEFAULT_POLLS = 3;

export interface WorkerOptions {
  readonly name?: string;
  /** What ends a `wait`, beside signals, failures and clients. By default, everything. */
  readonly wakeupEvents?: readonly WakeupEvent[];
}

/** Unique, but no secret. */
function randomId(): string {
  return Math.random().toString(36).slice(2) + Math.random().toString(36).slice(2);
}

/** `randomUUID` is missing from a page that did not come over HTTPS. */
function randomSecret(): string {
  return [...crypto.getRandomValues(new Uint32Array(4))].map((n) => n.toString(36)).join('-');
}

/** Sends and receives for one thread of a program. It makes progress by itself. */
export class Worker {
  readonly name: string;
  /** Give these bytes to a peer, by any means, so that it can `connect`. */
  address: Uint8Array = new Uint8Array(0);
  closed = false;
  /** @internal */ readonly connections = new Map<Link, Connection>();
  /** @internal */ readonly progressEngine = new ProgressEngine(this.connections);
  /** @internal */ readonly pacer: Pacer;
  /** @internal */ readonly poller: Poller;
  /** @internal */ readonly tags: TagMatcher;
  /** @internal */ readonly amHandlers = new Map<number, ActiveMessageHandler>();
  /** @internal The endpoints that the next `streamPoll` lists. */
  readonly readable = new Set<Endpoint>();
  /** @internal */ readonly keepalive = new Keepalive(this);
  /** @internal */ readonly wakeup: Wakeup;
  /** @internal */ readonly rendezvousBytes: number;
  /** @internal */ readonly switchboard: Switchboard;
  /** @internal */ readonly listeners: Listener[] = [];
  private readonly token: string;
  private readonly spinWatch = new SpinWatch(this);
  private closing: Promise<void> | undefined = undefined;

  /** @internal */
  constructor(
    readonly context: Context,
    /** @internal */ readonly transport: Transport,
    { name, wakeupEvents }: WorkerOptions,
    private readonly id = randomId(),
  ) {
    this.name = (name ?? this.id).slice(0, MAX_NAME_LENGTH);
    this.pacer = new Pacer(transport.name !== 'memory');
    this.poller = new Poller(DEFAULT_POLLS, this.pacer, this.connections);
    this.tags = new TagMatcher(this.poller);
    this.wakeup = new Wakeup(maskOf(EVENTS, wakeupEvents));
    this.rendezvousBytes = rendezvousBytes(context.config);
    this.token = context.config.token || randomSecret();
    this.switchboard = new Switchboard(transport, this.id, this.token, (link) =>
      this.connectionOn(link),
    );
  }

  /** @internal */
  async open(): Promise<void> {
    const { host, port } = await this.switchboard.listen();
    const token = this.context.config.token ? undefined : this.token;
    this.address = packAddress({ transport: this.transport.name, host, port, id: this.id, token });
  }

  /** Connects to a worker's `address`, or to a listener. Sends may start at once. */
  connect(address: Bytes | ListenerAddress, options: ConnectOptions = {}): Endpoint {
    this.checkOpen();
    this.context.optionChecker.check('connect', options);
    checkEndpointOptions(options);
    if (isSocketAddress(address)) return connectToListener(this, address, options);
    if (typeof address !== 'object' || address === null) {
      throw new UsageError(`connect takes a worker's address or { host, port }, not ${address}`);
    }
    const contact = unpackAddress(bytesOf(address));
    if (contact.transport !== this.transport.name) {
      const problem = `the peer uses ${contact.transport} and this worker ${this.transport.name}`;
      throw new UcxError(Status.UNREACHABLE, `${problem}; give both the same UCX_TLS`);
    }
    return this.connectionOn(this.switchboard.linkTo(contact)).openEndpoint(options);
  }

  async listen(options: ListenOptions): Promise<Listener> {
    this.checkOpen();
    this.context.optionChecker.check('listen', options);
    const listener = new Listener(this, options);
    this.listeners.push(listener);
    await listener.open();
    return listener;
  }

  /** Takes the first message whose tag equals `tag` in the bits of `mask`, all 64 by default. */
  tagRecv(data: Data, tag: bigint, mask?: bigint, options: RequestOptions = {}): Request<TagInfo> {
    return receiveTagged(this, data, tagOf(tag), maskFrom(mask), options);
  }

  /** Tells of the message that `tagRecv` would take just now, and leaves it. */
  tagProbe(tag: bigint, mask?: bigint): TagInfo | undefined {
    this.context.require('tag');
    return this.tags.unexpected.find(tagOf(tag), maskFrom(mask))?.info;
  }

  /** As `tagProbe`, but the message is set aside: only its own `receive` can get it. */
  tagTake(tag: bigint, mask?: bigint): ProbedMessage | undefined {
    this.context.require('tag');
    const message = this.tags.take(tagOf(tag), maskFrom(mask));
    return message && new ProbedMessage(this, message);
  }

  /** The endpoints whose streams have had new data since they were last listed. */
  streamPoll(most = Infinity): Endpoint[] {
    this.context.require('stream');
    const endpoints = [...this.readable].slice(0, most);
    for (const endpoint of endpoints) this.readable.delete(endpoint);
    return endpoints;
  }

  /** Sets, replaces or (with undefined) removes the handler of active messages number `id`. */
  onActiveMessage(id: number, handler: ActiveMessageHandler | undefined): void {
    this.context.require('am');
    checkHandlerId(id);
    if (handler) this.amHandlers.set(id, handler);
    else this.amHandlers.delete(id);
  }

  /** Flushes every endpoint that still works. */
  flush(options: Pick<RequestOptions, 'signal'> = {}): Request {
    this.context.optionChecker.check('flush', options);
    const { signal } = options;
    const flushes = this.workingEndpoints().map((endpoint) => endpoint.flush({ signal }));
    return cancelOnAbort(new AllOf(this.poller).waitFor(flushes), options);
  }

  /** On each endpoint, what starts later reaches the peer after all that has started so far. */
  fence(): void {
    for (const endpoint of this.workingEndpoints()) fenceEndpoint(endpoint);
  }

  /** Does what it can without the event loop, and gives the work done since it was last called. */
  progress(): number {
    const work = this.progressEngine.progress();
    this.wakeup.unseen = false;
    this.spinWatch.progressed(work);
    return work;
  }

  /** Ends when there is news that `progress`, `arm` and `wait` have not reported. */
  wait(): Promise<void> {
    this.checkOpen();
    this.context.require('wakeup');
    if (this.wakeup.arm()) return this.wakeup.sleep();
    return this.pacer.turnIfDue() ?? Promise.resolve();
  }

  /** True if `wait` would sleep. Otherwise the news counts as reported. */
  arm(): boolean {
    this.context.require('wakeup');
    return this.wakeup.arm();
  }

  /** Ends the present `wait`, or else the next. */
  signal(): void {
    this.context.require('wakeup');
    this.wakeup.signal();
  }

  /** Cancels what is pending and closes the connections, after what was already sent. */
  close(): Promise<void> {
    this.closed = true;
    return (this.closing ??= this.shutDown());
  }

  /** @internal */
  checkOpen(): void {
    if (this.closed) throw new UsageError('the worker is closed');
  }

  private async shutDown(): Promise<void> {
    this.wakeup.signal();
    for (const listener of this.listeners) {
      listener.close();
      listener.lobby.close();
    }
    for (const request of this.tags.expected.entries()) request.cancel();
    const exclusive = [...this.connections.values()].filter(({ exclusive }) => exclusive);
    await Promise.all([...this.switchboard.close(), ...exclusive.map(({ link }) => link.close())]);
    this.context.workers.delete(this);
  }

  private workingEndpoints(): Endpoint[] {
    return [...this.connections.values()]
      .flatMap(({ endpoints }) => [...endpoints.values()])
      .filter(({ error }) => error === undefined);
  }

  private connectionOn(link: Link): Connection {
    return this.connections.get(link) ?? new Connection(this, link);
  }
}
