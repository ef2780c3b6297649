import type { Level, Topology } from '../ucg/topology.js';
import type { Chance } from './disturbance.js';
import { EventQueue } from './event-queue.js';
import type { Messages } from './messages.js';
import { alphaUs, LEVELS, transferUs, type Link, type Platform } from './platform.js';
import type { Schedule } from './schedule.js';
import type { Recorder } from './timeline.js';

/** What has happened to a message, as bits. */
const SEND_POSTED = 1;
const RECV_POSTED = 2;
const LEFT = 4;
const ARRIVED = 8;

const NETWORK = LEVELS.indexOf('network');

/** Told when a rank's transfer has been given its finishing time. */
export interface TransferListener {
  sent(rank: number, timeUs: number): void;
  received(rank: number): void;
}

export interface Traffic {
  readonly messages: number;
  readonly bytes: number;
}

/**
 * Moves messages. Each queues for its sender's outgoing port, flies, and queues for its
 * receiver's incoming port. Between nodes the ports may be those of the nodes' shared cards.
 */
export class Network {
  readonly traffic: Record<Level, Traffic>;
  private readonly links: readonly Link[];
  private readonly messages: Messages;
  /** The port through which each rank reaches other nodes. Port r is rank r's own. */
  private readonly cards: Int32Array;
  private readonly outgoingFreeAt: Float64Array;
  private readonly incomingFreeAt: Float64Array;
  private readonly events: EventQueue;
  private readonly rendezvousBytes: number;

  constructor(
    { ranks, messages }: Schedule,
    topology: Topology,
    platform: Platform,
    private readonly chance: Chance,
    private readonly recorder: Recorder | undefined,
  ) {
    this.messages = messages;
    this.links = LEVELS.map((level) => ({ ...platform.levels[level] }));
    this.rendezvousBytes = platform.rendezvousBytes ?? Infinity;
    this.events = new EventQueue(messages.count);
    this.cards = new Int32Array(ranks).map((_, rank) =>
      platform.sharedCard ? ranks + topology.nodeOf(rank) : rank,
    );
    this.outgoingFreeAt = new Float64Array(ranks + topology.layout.nodes);
    this.incomingFreeAt = new Float64Array(this.outgoingFreeAt.length);

    const totals = LEVELS.map(() => ({ messages: 0, bytes: 0 }));
    for (let message = 0; message < messages.count; message++) {
      const level = messages.level(message);
      totals[level].messages++;
      totals[level].bytes += messages.size(message);
      recorder?.addMessage(message, LEVELS[level], this.isRendezvous(message));
    }
    this.traffic = { socket: totals[0], node: totals[1], network: totals[2] };
  }

  overheadUs(message: number): number {
    return this.linkOf(message).overheadUs;
  }

  postSend(message: number, now: number): void {
    const { messages } = this;
    messages.mark(message, SEND_POSTED);
    if (!this.isRendezvous(message))
      return this.events.add(message, now + this.overheadUs(message));
    if (messages.is(message, RECV_POSTED)) this.shakeHands(message, now, messages.time(message));
    else messages.setTime(message, now);
  }

  /** True if the message's arrival is already known, in which case no listener will be told. */
  postRecv(message: number, now: number): boolean {
    const { messages } = this;
    messages.mark(message, RECV_POSTED);
    if (!this.isRendezvous(message)) return messages.is(message, ARRIVED);
    if (messages.is(message, SEND_POSTED)) this.shakeHands(message, messages.time(message), now);
    else messages.setTime(message, now);
    return false;
  }

  /** Runs until no message can move. */
  run(listener: TransferListener): void {
    this.events.drain((message, now) => {
      if (this.messages.is(message, LEFT)) this.arrive(message, now, listener);
      else this.leave(message, now, listener);
    });
  }

  /** An empty message announces the data, and another answers once the receive is posted. */
  private shakeHands(message: number, sendPosted: number, recvPosted: number): void {
    const link = this.linkOf(message);
    const answered = Math.max(sendPosted + alphaUs(link), recvPosted) + alphaUs(link);
    this.events.add(message, answered + link.overheadUs);
  }

  private leave(message: number, now: number, listener: TransferListener): void {
    const source = this.messages.source(message);
    const link = this.linkOf(message);
    const duration = transferUs(this.messages.size(message), link.bandwidthGBps);
    const start = this.occupy(this.outgoingFreeAt, source, message, now, duration);
    const delay = (link.latencyUs + duration) * this.chance.flightSlowdown(message);
    this.messages.mark(message, LEFT);
    this.events.add(message, start + link.latencyUs + delay);
    this.recorder?.left(message, start, start + duration);
    listener.sent(source, start + duration);
  }

  /** `now` is when the first byte reaches the port. */
  private arrive(message: number, now: number, listener: TransferListener): void {
    const destination = this.messages.destination(message);
    const duration = transferUs(this.messages.size(message), this.linkOf(message).bandwidthGBps);
    const start = this.occupy(this.incomingFreeAt, destination, message, now, duration);
    this.messages.setTime(message, start + duration);
    this.messages.mark(message, ARRIVED);
    this.recorder?.arrived(message, start + duration);
    if (this.messages.is(message, RECV_POSTED)) listener.received(destination);
  }

  /** Takes the next turn on a port, and gives the time at which it starts. */
  private occupy(
    freeAt: Float64Array,
    rank: number,
    message: number,
    now: number,
    duration: number,
  ): number {
    const port = this.messages.level(message) === NETWORK ? this.cards[rank] : rank;
    const start = Math.max(now, freeAt[port]);
    freeAt[port] = start + duration + this.linkOf(message).gapUs;
    return start;
  }

  private linkOf(message: number): Link {
    return this.links[this.messages.level(message)];
  }

  private isRendezvous(message: number): boolean {
    return this.messages.size(message) >= this.rendezvousBytes;
  }
}
