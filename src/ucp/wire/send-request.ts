import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import type { ListNode } from '../../ucs/linked-list.js';
import type { Endpoint } from '../endpoint.js';
import { Request } from '../request.js';
import type { Flow } from './flow.js';
import { FrameKind, frameFor } from './protocol.js';

/** A request that is one frame. It ends when the frame counts as sent, or with the peer's answer. */
export class SendRequest<Result = void> extends Request<Result> {
  /** The flow that the frame counts against, what it counts for, and its place if it waits. */
  flow: Flow | undefined = undefined;
  cost = 0;
  node: ListNode<SendRequest<unknown>> | undefined = undefined;
  /** Where the answer's payload goes, if the request wants an answer. */
  reply: Uint8Array | undefined = undefined;
  /** The frame in which an offer's data has gone. */
  dataFrame: Header | undefined = undefined;

  /** @param data the user's bytes, if they are not the frame's payload */
  constructor(
    readonly endpoint: Endpoint,
    readonly header: Header,
    public payload: Uint8Array,
    readonly data: Uint8Array = payload,
  ) {
    super(endpoint.worker.poller, endpoint.connection.link);
  }

  get isOffer(): boolean {
    return this.header.kind === FrameKind.TAG_OFFER || this.header.kind === FrameKind.AM_OFFER;
  }

  get wantsAnswer(): boolean {
    return this.reply !== undefined;
  }

  /** Leaves the data here, until the receiver asks for it. */
  offerInstead(): void {
    this.header.kind = FrameKind.TAG_OFFER;
    this.payload = this.reply = NO_PAYLOAD;
    this.flow = undefined;
  }

  /** Sends the frame as soon as its endpoint's gate and its flow allow. */
  start(): this {
    const { endpoint } = this;
    if (endpoint.gate || (this.reply && endpoint.connection.crowded))
      endpoint.closeGate().hold(this);
    else this.proceed();
    return this;
  }

  proceed(): void {
    // The window may have filled while the request was at the gate.
    if (this.header.kind === FrameKind.TAG_EAGER && !this.flow?.clear) this.offerInstead();
    if (this.reply) this.header.id = this.endpoint.connection.awaitAnswer(this);
    if (this.flow) this.flow.send(this);
    else this.transmit();
  }

  transmit(): void {
    const { link } = this.endpoint.connection;
    if (this.reply && !link.error) link.send(this.header, this.payload);
    else if (link.send(this.header, this.payload, this)) this.settle();
  }

  takeResult(payload: Uint8Array): void {
    if (payload.length !== this.reply?.length) throw protocolError('its answer has the wrong size');
    if (payload.length > 0) this.reply.set(payload);
  }

  /** Possible until the data is on its way. */
  protected override withdraw(): boolean {
    const { header, flow, endpoint } = this;
    const { connection } = endpoint;
    if (endpoint.gate?.withdraw(this)) return true;
    const awaited = connection.unanswered.get(header.id) === this;
    if (awaited) connection.answered(header.id);
    const unsent = this.node !== undefined || connection.link.withdraw(header);
    if (unsent) flow?.withdraw(this);
    else if (awaited) connection.link.send(frameFor(FrameKind.WITHDRAW, header.id), NO_PAYLOAD);
    return unsent || awaited;
  }

  protected override letGo(): void {
    this.withdraw();
    this.endpoint.connection.link.release(this.dataFrame ?? this.header);
  }
}
