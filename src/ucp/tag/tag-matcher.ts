import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import type { Connection } from '../wire/connection.js';
import type { Endpoint } from '../endpoint.js';
import { EVENTS } from '../flags.js';
import { tooLong } from '../wire/limits.js';
import type { Poller } from '../progress/poller.js';
import { FrameKind, type FrameHandlers } from '../wire/protocol.js';
import { SendRequest } from '../wire/send-request.js';
import { findLanding } from './landing.js';
import { ExpectedQueue, UnexpectedQueue } from './queues.js';
import { TagMessage } from './tag-message.js';
import { TagReceive } from './tag-receive.js';
import type { Tag } from './tag.js';

/** Watches a worker's tagged traffic, for traces and diagnoses. */
export interface TagObserver {
  /** A send is being posted. */
  sending?(endpoint: Endpoint, tag: Tag, request: SendRequest): void;
  /** A receive is being posted. */
  receiving?(request: TagReceive): void;
  /** A message has arrived, and is about to be matched. */
  arriving?(message: TagMessage): void;
  /** The receive is about to take the message. */
  matched?(request: TagReceive, message: TagMessage): void;
  /** A message has arrived that no receive was waiting for. */
  unexpected?(message: TagMessage): void;
}

/** A worker's tagged messaging. */
export class TagMatcher {
  readonly expected = new ExpectedQueue<TagReceive>();
  readonly unexpected = new UnexpectedQueue<TagMessage>();
  readonly observers: TagObserver[] = [];

  constructor(private readonly poller: Poller) {}

  /**
   * As in UCX, there is no request if the send has ended within the call, unless it is observed.
   *
   * @param stamp reaches the receive beside the data, and plays no part in matching
   * @param synchronous whether the send ends only when a receive has taken the message
   */
  send(
    endpoint: Endpoint,
    data: Uint8Array,
    tag: Tag,
    stamp = 0,
    synchronous = false,
    rendezvousBytes = endpoint.worker.rendezvousBytes,
  ): SendRequest | undefined {
    const { tagFlow, link } = endpoint.connection;
    const { length } = data;
    const header = new Header(FrameKind.TAG_EAGER);
    header.high = tag.high;
    header.low = tag.low;
    header.size = length;
    header.stamp = stamp;
    const refusal = endpoint.error ?? tooLong(length);
    // Past the window even a short message is only offered. It never has to wait for room, so
    // the receiver can always reach it, whatever it leaves unread.
    const isEager = length < rendezvousBytes && tagFlow.clear;
    const isFree = link.channel !== undefined && !endpoint.gate && this.observers.length === 0;
    const goesNow = isEager && isFree && !synchronous && !refusal;
    if (goesNow) {
      tagFlow.spend(length);
      if (link.send(header, data)) return undefined;
    }

    const request = tagFlow.charge(new SendRequest<void>(endpoint, header, data), length);
    if (goesNow) link.whenSent(request);
    else if (refusal) request.settle(refusal);
    else this.start(request, tag, isEager, synchronous);
    return request;
  }

  receive(buffer: Uint8Array, tag: Tag, mask: Tag): TagReceive {
    return this.post(new TagReceive(this.poller, buffer, tag, mask));
  }

  post(request: TagReceive): TagReceive {
    if (this.observers.length > 0) {
      for (const observer of this.observers) observer.receiving?.(request);
    }
    const message = this.unexpected.find(request.tag, request.mask);
    if (message) {
      this.remove(message);
      this.match(request, message);
    } else {
      request.queue = this.expected;
      this.expected.add(request);
    }
    return request;
  }

  /** Removes the earliest unexpected message that matches. */
  take(tag: Tag, mask: Tag): TagMessage | undefined {
    const message = this.unexpected.find(tag, mask);
    if (message) this.remove(message);
    return message;
  }

  /** Has no effect once a message has matched. */
  cancel(request: TagReceive, reason?: UcxError): void {
    if (this.expected.remove(request)) request.settle(reason ?? new UcxError(Status.CANCELED));
  }

  /** The sender has cancelled its request `id`. */
  withdraw(from: Connection, id: number): void {
    const message = from.unmatched.get(id);
    if (message === undefined) return;
    this.remove(message);
    if (message.data) from.tagFlow.release(message.length);
  }

  /** @param claimed the receive that the message has already been put into */
  arrive(message: TagMessage, claimed?: TagReceive): void {
    if (this.observers.length > 0) {
      for (const observer of this.observers) observer.arriving?.(message);
    }
    const request = claimed ?? this.expected.take(message.tag);
    if (request) return this.match(request, message);
    if (message.id !== 0) {
      const { unmatched, worker } = message.connection;
      if (unmatched.size >= worker.context.maxWaiting || unmatched.has(message.id)) {
        throw protocolError('it has too many sends waiting, or two with one id');
      }
      unmatched.set(message.id, message);
    }
    message.keepData();
    this.unexpected.add(message);
    for (const observer of this.observers) observer.unexpected?.(message);
  }

  private start(request: SendRequest, tag: Tag, isEager: boolean, synchronous: boolean): void {
    if (!isEager) request.offerInstead();
    else if (synchronous) request.reply = NO_PAYLOAD;
    for (const observer of this.observers) observer.sending?.(request.endpoint, tag, request);
    request.start();
  }

  private match(request: TagReceive, message: TagMessage): void {
    if (this.observers.length > 0) {
      for (const observer of this.observers) observer.matched?.(request, message);
    }
    request.accept(message);
  }

  private remove(message: TagMessage): void {
    this.unexpected.remove(message);
    if (message.id !== 0) message.connection.unmatched.delete(message.id);
  }
}

export const tagHandlers: FrameHandlers = {
  [FrameKind.TAG_EAGER]: {
    events: EVENTS.rx | EVENTS.tagRecv,
    placeFor(from, header, firstSight) {
      from.landing = findLanding(from.worker.tags.expected, header, firstSight);
      return from.landing.place;
    },
    receive(from, header, payload) {
      const { landing } = from;
      from.tagFlow.admit(payload.length);
      from.landing = undefined;
      const message = new TagMessage(from, header, payload, landing?.pooled);
      from.worker.tags.arrive(message, landing?.request);
    },
  },

  [FrameKind.TAG_OFFER]: {
    events: EVENTS.rx | EVENTS.tagRecv,
    receive(from, header) {
      if (header.id === 0) throw protocolError('its offer has no id');
      from.worker.tags.arrive(new TagMessage(from, header, undefined));
    },
  },
};
