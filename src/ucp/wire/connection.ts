import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import type { Link } from '../../transport/link.js';
import { protocolError, type FrameSink } from '../../transport/transport.js';
import type { UcxError } from '../../ucs/errors.js';
import { Endpoint } from '../endpoint.js';
import type { EndpointOptions } from '../endpoint-options.js';
import { EVERY_BIT } from '../flags.js';
import { Flow, FlowId } from './flow.js';
import { FRAME_HANDLERS } from './frame-handlers.js';
import { MAX_UNSENT_REPLIES, MAX_WAITING, tooFarAhead } from './limits.js';
import type { FrameHandler } from './protocol.js';
import type { Download } from './rendezvous.js';
import type { SendRequest } from './send-request.js';
import type { Landing } from '../tag/landing.js';
import type { TagMessage } from '../tag/tag-message.js';
import type { Worker } from '../worker.js';

const MAX_ID = 2 ** 30 - 1;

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
  /** Set while an eager message is arriving in pieces. */
  landing: Landing | undefined = undefined;
  readonly tagFlow = new Flow(this, FlowId.TAGS);
  /** How many sends wait in flows, apart from those that are also unanswered. */
  queued = 0;
  /** Whether an endpoint has asked to be told of the peer's failure for certain. */
  watched = false;
  private otherFlows: Map<number, Flow> | undefined = undefined;
  private endpointsMade = 0;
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

  /** Why no further operation can start just now. */
  get refusal(): UcxError | undefined {
    return this.queued + this.unanswered.size < MAX_WAITING ? undefined : tooFarAhead();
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

  hasClosed(number: number): boolean {
    return this.checked(number) < this.endpointsMade && !this.endpoints.has(number);
  }

  flow(id: number): Flow {
    if (id === FlowId.TAGS) return this.tagFlow;
    if (id !== FlowId.ACTIVE_MESSAGES && id !== FlowId.MEMORY) this.checked(id);
    let flow = (this.otherFlows ??= new Map<number, Flow>()).get(id);
    if (flow === undefined) this.otherFlows.set(id, (flow = new Flow(this, id)));
    return flow;
  }

  /** Gives the id that the peer's answer will carry. It is never 0. */
  awaitAnswer(request: SendRequest<unknown>): number {
    do this.lastId = (this.lastId % MAX_ID) + 1;
    while (this.unanswered.has(this.lastId));
    this.unanswered.set(this.lastId, request);
    return this.lastId;
  }

  /** Sends what the peer has asked for, and counts it until the channel has taken it. */
  reply(header: Header, payload: Uint8Array = NO_PAYLOAD): void {
    this.unsentReplies++;
    if (this.link.send(header, payload, this.replyWaiter)) this.unsentReplies--;
  }

  placeFor(header: Header, firstSight: boolean): Uint8Array | undefined {
    return this.handlerFor(header).placeFor?.(this, header, firstSight);
  }

  receive(header: Header, payload: Uint8Array): void {
    this.worker.poller.lastHeardFrom = this.link;
    this.worker.progressEngine.arrived(this, header, payload);
  }

  handle(header: Header, payload: Uint8Array): void {
    if (this.unsentReplies > MAX_UNSENT_REPLIES)
      throw protocolError('it asks, but reads no replies');
    const handler = this.handlerFor(header);
    this.worker.wakeup.note(handler.events);
    handler.receive(this, header, payload);
  }

  /** As in UCX: stream receives fail first, then error handlers run, then the rest fails. */
  closed(error: UcxError): void {
    const { connections, progressEngine, wakeup } = this.worker;
    connections.delete(this.link);
    for (const endpoint of this.endpoints.values()) endpoint.fail(error);
    for (const flow of this.otherFlows?.values() ?? []) flow.fail(error);
    progressEngine.soon(() => {
      wakeup.note(EVERY_BIT);
      const dependents = [...this.unanswered.values(), ...this.downloads.values()];
      this.unanswered.clear();
      this.downloads.clear();
      for (const request of dependents) request.settle(error);
      this.landing?.request?.settle(error);
    });
  }

  private checked(number: number): number {
    if (this.exclusive ? number === 0 : number >= 0) return number;
    throw protocolError(`it named endpoint ${number}, which cannot exist`);
  }

  private handlerFor({ kind }: Header): FrameHandler {
    const handler = FRAME_HANDLERS[kind];
    if (handler === undefined) throw protocolError(`it sent a frame of unknown kind ${kind}`);
    return handler;
  }
}
