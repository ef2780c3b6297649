import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import type { Link } from '../../transport/link.js';
import { protocolError, type FrameSink, type Place } from '../../transport/transport.js';
import type { UcxError } from '../../ucs/errors.js';
import type { EndpointOptions } from '../endpoint-options.js';
import { Endpoint } from '../endpoint.js';
import { EVERY_BIT } from '../flags.js';
import type { Landing } from '../tag/landing.js';
import type { TagMessage } from '../tag/tag-message.js';
import type { Worker } from '../worker.js';
import { Flow, FlowId } from './flow.js';
import { FRAME_HANDLERS } from './frame-handlers.js';
import type { Gate } from './gate.js';
import type { Download } from './rendezvous.js';
import type { SendRequest } from './send-request.js';

const MAX_ID = 2 ** 30 - 1;

function unknownKind({ kind }: Header): never {
  throw protocolError(`it sent a frame of unknown kind ${kind}`);
}

/**
 * A worker's dealings with one peer. Endpoints made from the peer's address share it, and each
 * side numbers its own in the order made: the two with the same number are a pair.
 */
export class Connection implements FrameSink {
  readonly endpoints = new Map<number, Endpoint>();
  /** Our requests that wait for the peer's answer, by our id. */
  readonly unanswered = new Map<number, SendRequest<unknown>>();
  /** Our receives that wait for the data of the peer's offer, by the peer's id. */
  readonly downloads = new Map<number, Download>();
  /** Unexpected messages whose senders wait for our answer, by the peer's id. */
  readonly unmatched = new Map<number, TagMessage>();
  readonly gates = new Set<Gate>();
  /** Set while an eager message is arriving in pieces. */
  landing: Landing | undefined = undefined;
  readonly tagFlow = new Flow(this, FlowId.TAGS);
  /** Whether an endpoint has asked to be told of the peer's failure for certain. */
  watched = false;
  /** The highest number of an endpoint that the peer has closed. */
  lastClosedByPeer = -1;
  endpointsMade = 0;
  /** Most connections carry only tags, so these are made on first use. */
  private ownActiveMessageFlow: Flow | undefined = undefined;
  private ownMemoryFlow: Flow | undefined = undefined;
  private lastId = 0;
  private unsentReplies = 0;
  private readonly replyWaiter = { settle: (): void => void this.unsentReplies-- };

  /** @param exclusive whether it was made through a listener, for one endpoint alone */
  constructor(
    readonly worker: Worker,
    readonly link: Link,
    readonly exclusive = false,
  ) {
    link.sink = this;
    worker.connections.set(link, this);
  }

  get activeMessageFlow(): Flow {
    return (this.ownActiveMessageFlow ??= new Flow(this, FlowId.ACTIVE_MESSAGES));
  }

  get memoryFlow(): Flow {
    return (this.ownMemoryFlow ??= new Flow(this, FlowId.MEMORY));
  }

  /** Whether a request that wants an answer has to wait for others to get theirs. */
  get crowded(): boolean {
    return this.unanswered.size >= this.worker.context.maxWaiting;
  }

  openEndpoint(options: EndpointOptions): Endpoint {
    return this.endpointAt(this.endpointsMade++).open(options);
  }

  /** If the peer uses its endpoint first, ours is made early, and `openEndpoint` takes it over. */
  endpointAt(number: number): Endpoint {
    let endpoint = this.endpoints.get(this.checked(number));
    if (!endpoint) this.endpoints.set(number, (endpoint = new Endpoint(this, number)));
    return endpoint;
  }

  /** Nothing is kept for a closed endpoint: its number shows that it has been. */
  forget(endpoint: Endpoint): void {
    const { number } = endpoint;
    this.endpoints.delete(number);
    if (number === this.endpointsMade) this.endpointsMade++;
  }

  hasClosed(number: number): boolean {
    return this.checked(number) < this.endpointsMade && !this.endpoints.has(number);
  }

  /** Undefined for a stream that is closed. */
  flow(id: number): Flow | undefined {
    if (id === FlowId.TAGS) return this.tagFlow;
    if (id === FlowId.ACTIVE_MESSAGES) return this.activeMessageFlow;
    if (id === FlowId.MEMORY) return this.memoryFlow;
    return this.endpoints.get(this.checked(id))?.streamFlow;
  }

  /** Gives the id that the peer's answer will carry. It is never 0. */
  awaitAnswer(request: SendRequest<unknown>): number {
    do this.lastId = (this.lastId % MAX_ID) + 1;
    while (this.unanswered.has(this.lastId));
    this.unanswered.set(this.lastId, request);
    if (request.isOffer) request.endpoint.openOffers++;
    return this.lastId;
  }

  /** Request `id` no longer waits for an answer. */
  answered(id: number): void {
    if (this.crowded) for (const gate of this.gates) gate.openSoon();
    const request = this.unanswered.get(id);
    if (request?.isOffer) request.endpoint.openOffers--;
    this.unanswered.delete(id);
  }

  /** Sends what the peer has asked for, and counts it until it has gone. */
  reply(header: Header, payload: Uint8Array = NO_PAYLOAD): void {
    // A peer that keeps to its limits is never owed so many.
    if (++this.unsentReplies > 2 * this.worker.context.maxWaiting) {
      return this.link.closed(protocolError('it asks, but reads no replies'));
    }
    if (this.link.send(header, payload, this.replyWaiter)) this.unsentReplies--;
  }

  placeFor(header: Header, firstSight: boolean): Place | undefined {
    const handler = FRAME_HANDLERS[header.kind] ?? unknownKind(header);
    return handler.placeFor?.(this, header, firstSight);
  }

  receive(header: Header, payload: Uint8Array): void {
    const { poller, wakeup, progressEngine } = this.worker;
    const handler = FRAME_HANDLERS[header.kind] ?? unknownKind(header);
    poller.lastHeardFrom = this.link;
    wakeup.note(handler.events);
    progressEngine.handle(handler, this, header, payload);
  }

  /** As in UCX: stream receives fail first, then error handlers run, then the rest fails. */
  closed(error: UcxError): void {
    const { connections, progressEngine, wakeup, keepalive, poller, tags } = this.worker;
    connections.delete(this.link);
    keepalive.forget(this);
    if (poller.lastHeardFrom === this.link) poller.lastHeardFrom = undefined;
    // A message that is cut short fails the receive that it was for, whenever that was posted.
    const cutShort = this.landing && (this.landing.request ?? tags.expected.take(this.landing.tag));
    const endpoints = [...this.endpoints.values()];
    for (const endpoint of endpoints) endpoint.fail(error);
    for (const { streamFlow } of endpoints) streamFlow?.fail(error);
    this.ownActiveMessageFlow?.fail(error);
    this.ownMemoryFlow?.fail(error);
    for (const gate of [...this.gates]) gate.fail(error);
    const isAwaited = cutShort || this.unanswered.size > 0 || this.downloads.size > 0;
    if (this.worker.closed && !isAwaited) return;
    progressEngine.soon(() => {
      wakeup.note(EVERY_BIT);
      const dependents = [...this.unanswered.values(), ...this.downloads.values(), cutShort];
      this.unanswered.clear();
      this.downloads.clear();
      for (const request of dependents) request?.settle(error);
    });
  }

  private checked(number: number): number {
    if (this.exclusive ? number === 0 : number >= 0) return number;
    throw protocolError(`it named endpoint ${number}, which cannot exist`);
  }
}
