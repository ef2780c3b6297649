import type { Header } from '../transport/frame.js';
import type { Link } from '../transport/link.js';
import { protocolError, type FrameSink } from '../transport/transport.js';
import type { UcxError } from '../ucs/errors.js';
import type { Endpoint } from './endpoint.js';
import type { FrameHandler } from './protocol.js';
import type { Download } from './rendezvous.js';
import type { Request } from './request.js';
import type { Worker } from './worker.js';

const MAX_ID = 2 ** 30 - 1;

/** A worker's dealings with one peer, shared by all its endpoints to that peer. */
export class Connection implements FrameSink {
  readonly endpoints = new Set<Endpoint>();
  /** Our requests that wait for the peer's answer, by our id. */
  readonly unanswered = new Map<number, Request<unknown>>();
  /** Our receives that wait for the data of the peer's offer, by the peer's id. */
  readonly downloads = new Map<number, Download>();
  private lastId = 0;

  constructor(
    private readonly worker: Worker,
    readonly link: Link,
  ) {
    link.sink = this;
  }

  /** Gives the id that the peer's answer will carry. It is never 0. */
  awaitAnswer(request: Request<unknown>): number {
    do this.lastId = (this.lastId % MAX_ID) + 1;
    while (this.unanswered.has(this.lastId));
    this.unanswered.set(this.lastId, request);
    return this.lastId;
  }

  takeAnswered(id: number): Request<unknown> | undefined {
    const request = this.unanswered.get(id);
    this.unanswered.delete(id);
    return request;
  }

  placeFor(header: Header): Uint8Array | undefined {
    return this.handlerFor(header).placeFor?.(this, header);
  }

  receive(header: Header, payload: Uint8Array): void {
    this.worker.poller.lastHeardFrom = this.link;
    this.handlerFor(header).receive(this, header, payload);
  }

  closed(error: UcxError): void {
    this.worker.connections.delete(this.link);
    for (const endpoint of this.endpoints) endpoint.fail(error);
    const dependents = [...this.unanswered.values(), ...this.downloads.values()];
    this.unanswered.clear();
    this.downloads.clear();
    for (const request of dependents) request.settle(error);
  }

  private handlerFor({ kind }: Header): FrameHandler {
    const handler = this.worker.handlers[kind];
    if (handler === undefined) throw protocolError(`it sent a frame of unknown kind ${kind}`);
    return handler;
  }
}
