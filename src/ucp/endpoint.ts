import type { SocketAddress } from '../transport/transport.js';
import type { UcxError } from '../ucs/errors.js';
import { sendActiveMessage, type ActiveMessageOptions } from './am/send.js';
import { bytesOf, type Bytes } from './data/bytes.js';
import type { Connection } from './wire/connection.js';
import { bytesToSend, receiveInto, type Data } from './data/datatypes.js';
import type { EndpointOptions, ErrorMode } from './endpoint-options.js';
import { EVENTS } from './flags.js';
import type { Flow } from './wire/flow.js';
import { Gate } from './wire/gate.js';
import { flushAndClose, flushEndpoint, forceClose } from './wire/flush.js';
import { MAX_NAME_LENGTH } from './wire/limits.js';
import { aborted, cancelOnAbort, ended, notImmediate, type RequestOptions } from './operation.js';
import type { Request } from './request.js';
import type { AtomicOperation } from './rma/atomics.js';
import { atomicFetch, atomicPost, get, put, type AtomicOptions } from './rma/initiator.js';
import { RemoteKey } from './rma/remote-key.js';
import { startAccess, startOperation, startSend } from './start.js';
import { elementSizeOf, Stream, type StreamRecvOptions } from './stream/stream.js';
import { tagOf, type Tag } from './tag/tag.js';
import type { Worker } from './worker.js';

let named = 0;

/** A worker's handle on one peer. A send's request ends when its buffer may be reused. */
export class Endpoint {
  readonly worker: Worker;
  /** Why the endpoint no longer works. Every later operation fails with it. */
  error: UcxError | undefined = undefined;
  closed = false;
  /** @internal Undefined while only the peer knows of this endpoint. */
  options: EndpointOptions | undefined = undefined;
  /** @internal How many operations have started, and how many of them a flush has covered. */
  started = 0;
  /** @internal */ flushed = 0;
  /** @internal What the next flush has to report: the first remote access that failed. */
  fault: UcxError | undefined = undefined;
  /** @internal How many operations a fence would have to wait for, and what waits behind one. */
  unfenced = 0;
  /** @internal How many of its offers the peer has not yet asked for or refused. */
  openOffers = 0;
  /** @internal */ gate: Gate | undefined = undefined;
  /** @internal Whether the peer had closed the endpoint of this number before this one was made. */
  readonly unpaired: boolean;
  private ownName: string | undefined = undefined;
  private pendingSends: Set<Request<unknown>> | undefined = undefined;
  private ownStream: Stream | undefined = undefined;

  /** @internal */
  constructor(
    /** @internal */ readonly connection: Connection,
    /** @internal */ readonly number: number,
  ) {
    this.worker = connection.worker;
    this.unpaired = number <= connection.lastClosedByPeer;
  }

  get name(): string {
    return (this.ownName ??=
      this.options?.name?.slice(0, MAX_NAME_LENGTH) ?? `endpoint-${++named}`);
  }

  get userData(): unknown {
    return this.options?.userData;
  }

  get errorMode(): ErrorMode {
    return this.options?.errorMode ?? 'none';
  }

  /** Known only while an endpoint that was made through a listener is connected. */
  get socketAddresses(): { local: SocketAddress; remote: SocketAddress } | undefined {
    const { exclusive, link } = this.connection;
    const { localAddress: local, remoteAddress: remote } = link.channel ?? {};
    return exclusive && local && remote ? { local, remote } : undefined;
  }

  tagSend(data: Data, tag: bigint, options: RequestOptions = {}): Request {
    const bits = tagOf(tag);
    const send = (bytes: Uint8Array): Request => this.sendTagged(bytes, bits, false);
    return startSend(this, 'tagSend', 'tag', this.connection.tagFlow, data, options, send);
  }

  /** Ends only when a receive has taken the message. */
  tagSendSync(data: Data, tag: bigint, options: Pick<RequestOptions, 'signal'> = {}): Request {
    const bits = tagOf(tag);
    const send = (): Request => this.sendTagged(bytesToSend(data), bits, true);
    return startOperation(this, 'tagSendSync', 'tag', options, send);
  }

  streamSend(data: Data, options: RequestOptions = {}): Request {
    const { stream } = this;
    const send = (bytes: Uint8Array): Request => stream.send(bytes);
    return startSend(this, 'streamSend', 'stream', stream.flow, data, options, send);
  }

  /** Gives the number of bytes received: what has arrived, in whole elements of the buffer. */
  streamRecv(data: Data, options: StreamRecvOptions = {}): Request<number> {
    this.worker.context.require('stream');
    this.worker.context.optionChecker.check('streamRecv', options);
    const refusal = aborted(options);
    if (refusal) return ended(this.worker, refusal);
    const { elementSize = elementSizeOf(data), waitAll = false } = options;
    const request = receiveInto(data, (room) => this.stream.receive(room, elementSize, waitAll));
    if (options.immediate) request.abandon(notImmediate());
    return cancelOnAbort(this.worker.wakeup.announce(request, 0), options);
  }

  /** Hands over the next piece of the stream as it arrived, if there is one. */
  streamTake(): Uint8Array | undefined {
    this.worker.context.require('stream');
    return this.stream.take();
  }

  /** Runs the peer's handler number `id` on the data. */
  amSend(id: number, data: Data, options: ActiveMessageOptions = {}): Request {
    const send = (bytes: Uint8Array): Request => sendActiveMessage(this, id, bytes, options);
    return startSend(this, 'amSend', 'am', this.connection.activeMessageFlow, data, options, send);
  }

  /** Reads a key that the peer made with `memory.packKey()`. */
  unpackKey(packed: Bytes): RemoteKey {
    return RemoteKey.unpack(bytesOf(packed));
  }

  /** Only a flush shows that the data has arrived, or why it has not. */
  put(data: Data, address: bigint, key: RemoteKey, options: RequestOptions = {}): Request {
    return startAccess(this, 'put', 'rma', options, () =>
      put(this, bytesToSend(data), address, key),
    );
  }

  get(data: Data, address: bigint, key: RemoteKey, options: RequestOptions = {}): Request {
    const start = (): Request => receiveInto(data, (room) => get(this, room, address, key));
    return startAccess(this, 'get', 'rma', options, start);
  }

  /** Applies an operation to the integer at `address`, and gives its old value, unsigned. */
  atomicFetch(
    operation: AtomicOperation,
    operand: bigint,
    address: bigint,
    key: RemoteKey,
    options: AtomicOptions = {},
  ): Request<bigint> {
    const start = (): Request<bigint> =>
      atomicFetch(this, operation, operand, address, key, options);
    return startAccess(
      this,
      'atomicFetch',
      options.bits === 32 ? 'amo32' : 'amo64',
      options,
      start,
    );
  }

  /** As `atomicFetch`, but nothing comes back. Only a flush shows the outcome. */
  atomicPost(
    operation: Exclude<AtomicOperation, 'swap' | 'cswap'>,
    operand: bigint,
    address: bigint,
    key: RemoteKey,
    options: AtomicOptions = {},
  ): Request {
    const start = (): Request => atomicPost(this, operation, operand, address, key, options);
    return startAccess(this, 'atomicPost', options.bits === 32 ? 'amo32' : 'amo64', options, start);
  }

  /** Ends when all that was started has reached the peer. It waits for no receive. */
  flush(options: Pick<RequestOptions, 'signal'> = {}): Request {
    this.worker.context.optionChecker.check('flush', options);
    const refusal = aborted(options) ?? this.error;
    return refusal ? ended(this.worker, refusal) : cancelOnAbort(flushEndpoint(this), options);
  }

  /** Flushes and then closes. With `force`, it cancels what is pending and closes at once. */
  close(options: { readonly force?: boolean } = {}): Request {
    this.worker.context.optionChecker.check('close', options);
    return options.force ? forceClose(this) : flushAndClose(this);
  }

  /** @internal */
  get stream(): Stream {
    return (this.ownStream ??= new Stream(this));
  }

  /** @internal */
  get streamFlow(): Flow | undefined {
    return this.ownStream?.flow;
  }

  /** @internal */
  closeGate(): Gate {
    return (this.gate ??= new Gate(this));
  }

  /** @internal One of the operations that a fence would wait for has gone. */
  passFence(): void {
    if (--this.unfenced === 0) this.gate?.openSoon();
  }

  /** @internal The sends that a close by force has to end. */
  get pending(): Set<Request<unknown>> {
    return (this.pendingSends ??= new Set());
  }

  /** @internal */
  open(options: EndpointOptions): this {
    this.options = options;
    this.ownName = undefined;
    if (this.errorMode === 'peer') this.worker.keepalive.watch(this.connection);
    if (!options.lazy) this.connection.link.open();
    this.ownStream?.announce();
    return this;
  }

  /** @internal */
  fail(error: UcxError): void {
    if (this.error) return;
    this.error = error;
    this.ownStream?.failReceives(error);
    const { onError, errorMode } = this.options ?? {};
    if (onError === undefined || errorMode === 'none' || this.worker.closed) return;
    this.worker.progressEngine.soon(() => {
      if (!this.closed && !this.worker.closed) onError(error, this);
    });
  }

  /** @internal */
  discardStream(error: UcxError): void {
    this.ownStream?.discard(error);
  }

  /** @internal Keeps a request for a close by force, and makes its end news of these events. */
  track<Result>(request: Request<Result>, events: number): Request<Result> {
    if (request.done) return request;
    this.pending.add(request);
    request.whenDone(() => this.pending.delete(request));
    return this.worker.wakeup.announce(request, events | EVENTS.tx);
  }

  private sendTagged(bytes: Uint8Array, tag: Tag, synchronous: boolean): Request {
    return this.worker.tags.send(this, bytes, tag, 0, synchronous) ?? ended(this.worker);
  }
}
