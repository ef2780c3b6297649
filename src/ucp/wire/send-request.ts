import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import type { ListNode } from '../../ucs/linked-list.js';
import type { Connection } from './connection.js';
import type { Flow } from './flow.js';
import { FrameKind, frameFor } from './protocol.js';
import { Request } from '../request.js';

/** A request that is one frame. It ends when the frame has left, or with the peer's answer. */
export class SendRequest<Result = void> extends Request<Result> {
  /** The flow that the frame counts against, what it counts for, and its place if it waits. */
  flow: Flow | undefined = undefined;
  cost = 0;
  node: ListNode<SendRequest<unknown>> | undefined = undefined;
  /** Where the answer's payload goes. */
  reply = NO_PAYLOAD;

  /** @param data the user's bytes, if they are not the frame's payload */
  constructor(
    readonly connection: Connection,
    readonly header: Header,
    readonly payload: Uint8Array,
    readonly data: Uint8Array = payload,
  ) {
    super(connection.worker.poller);
    this.link = connection.link;
  }

  get isOffer(): boolean {
    return this.header.kind === FrameKind.TAG_OFFER || this.header.kind === FrameKind.AM_OFFER;
  }

  /** Call it before the frame is sent. */
  expectAnswer(reply: Uint8Array = NO_PAYLOAD): this {
    this.header.id = this.connection.awaitAnswer(this);
    this.reply = reply;
    return this;
  }

  transmit(): this {
    const { link } = this.connection;
    if (this.header.id !== 0 && !link.error) link.send(this.header, this.payload);
    else if (link.send(this.header, this.payload, this)) this.settle();
    return this;
  }

  takeResult(payload: Uint8Array): void {
    if (payload.length !== this.reply.length) throw protocolError('its answer has the wrong size');
    if (payload.length > 0) this.reply.set(payload);
  }

  /** Possible until the data is on its way. */
  protected override withdraw(): boolean {
    const { header, flow } = this;
    const { link, unanswered } = this.connection;
    const awaited = unanswered.get(header.id) === this && unanswered.delete(header.id);
    const unsent = this.node !== undefined || link.withdraw(header);
    if (unsent) flow?.withdraw(this);
    else if (awaited) link.send(frameFor(FrameKind.WITHDRAW, header.id), NO_PAYLOAD);
    return unsent || awaited;
  }
}
