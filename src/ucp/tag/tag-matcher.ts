import { Header, MAX_PAYLOAD_BYTES, NO_PAYLOAD } from '../../transport/frame.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import type { Endpoint } from '../endpoint.js';
import type { Poller } from '../poller.js';
import { FrameKind, type FrameHandler } from '../protocol.js';
import { SendRequest } from '../rendezvous.js';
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

  readonly handlers: Readonly<Record<number, FrameHandler>> = {
    [FrameKind.TAG_EAGER]: {
      receive: (from, header, payload) => this.arrive(new TagMessage(from, header, payload)),
    },
    [FrameKind.TAG_OFFER]: {
      receive: (from, header) => this.arrive(new TagMessage(from, header, undefined)),
    },
  };

  constructor(
    private readonly poller: Poller,
    private readonly rendezvousBytes: number,
  ) {}

  /**
   * @param stamp reaches the receive beside the data, and plays no part in matching
   * @param synchronous whether the send ends only when a receive has taken the message
   */
  send(
    endpoint: Endpoint,
    data: Uint8Array,
    tag: Tag,
    stamp = 0,
    synchronous = false,
  ): SendRequest {
    const request = new SendRequest(this.poller, data);
    const refusal = endpoint.error ?? tooLong(data);
    if (refusal) {
      request.settle(refusal);
      return request;
    }
    for (const observer of this.observers) observer.sending?.(endpoint, tag, request);
    const { connection } = endpoint;
    const { link } = connection;
    const eager = data.length < this.rendezvousBytes;
    const header = new Header(eager ? FrameKind.TAG_EAGER : FrameKind.TAG_OFFER);
    header.high = tag.high;
    header.low = tag.low;
    header.size = data.length;
    header.stamp = stamp;
    request.link = link;
    if (eager && !synchronous) {
      if (link.send(header, data, request)) request.settle();
    } else {
      header.id = connection.awaitAnswer(request);
      link.send(header, eager ? data : NO_PAYLOAD);
    }
    return request;
  }

  receive(buffer: Uint8Array, tag: Tag, mask: Tag): TagReceive {
    return this.post(new TagReceive(this.poller, buffer, tag, mask));
  }

  post(request: TagReceive): TagReceive {
    for (const observer of this.observers) observer.receiving?.(request);
    const message = this.unexpected.find(request.tag, request.mask);
    if (message) {
      this.unexpected.remove(message);
      this.match(request, message);
    } else {
      this.expected.add(request);
    }
    return request;
  }

  /** Has no effect once a message has matched. */
  cancel(request: TagReceive, reason?: UcxError): void {
    if (this.expected.remove(request)) request.settle(reason ?? new UcxError(Status.CANCELED));
  }

  private match(request: TagReceive, message: TagMessage): void {
    for (const observer of this.observers) observer.matched?.(request, message);
    request.accept(message);
  }

  private arrive(message: TagMessage): void {
    for (const observer of this.observers) observer.arriving?.(message);
    const request = this.expected.take(message.tag);
    if (request) return this.match(request, message);
    // The transport only lends a payload.
    if (message.data?.length) message.data = new Uint8Array(message.data);
    this.unexpected.add(message);
    for (const observer of this.observers) observer.unexpected?.(message);
  }
}

function tooLong({ length }: Uint8Array): UcxError | undefined {
  if (length <= MAX_PAYLOAD_BYTES) return undefined;
  const problem = `a message of ${length} bytes is over the limit of ${MAX_PAYLOAD_BYTES}`;
  return new UcxError(Status.EXCEEDS_LIMIT, `${problem}; send it in parts`);
}
