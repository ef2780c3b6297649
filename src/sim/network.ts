import type { Topology } from '../ucg/topology.js';
import type { Chance } from './disturbance.js';
import { EventQueue } from './event-queue.js';
import { Fabric } from './fabric.js';
import { FairSharing } from './fair-sharing.js';
import { HALF_POSTED, PUNCTUAL, RENDEZVOUS, type Messages } from './messages.js';
import { alphaUs, type Link, type Platform } from './platform.js';
import { QueueSharing } from './queue-sharing.js';
import type { Progress, Sharing } from './sharing.js';
import type { Recorder } from './timeline.js';

/** Told as soon as the time is known, or, of a `PUNCTUAL` message, when it has come. */
export interface TransferListener {
  sent(message: number, timeUs: number): void;
  /** An eager message arrives whether or not its receive is posted. */
  arrived(message: number, timeUs: number): void;
}

/** The one model of how messages move, for a single collective and for whole programs alike. */
export class Network implements Progress {
  readonly events = new EventQueue();
  private readonly fabric: Fabric;
  private readonly sharing: Sharing;
  private readonly tellSent: number;
  private readonly tellArrived: number;

  constructor(
    readonly messages: Messages,
    topology: Topology,
    platform: Platform,
    chance: Chance,
    private readonly listener: TransferListener,
    private readonly recorder?: Recorder,
  ) {
    const { events } = this;
    this.fabric = new Fabric(topology, platform);
    const parts = { fabric: this.fabric, messages, events, chance };
    this.sharing = new (platform.sharing === 'fair' ? FairSharing : QueueSharing)(parts, this);
    this.tellSent = events.kindFor((message, now) => listener.sent(message, now));
    this.tellArrived = events.kindFor((message, now) => listener.arrived(message, now));
  }

  /** Call it before either side of the message is posted. */
  prepare(message: number, rendezvous: boolean, punctual: boolean): void {
    const { messages } = this;
    const [source, destination] = [messages.source(message), messages.destination(message)];
    const route = this.fabric.routeBetween(source, destination, messages.route(message));
    messages.setRoute(message, route);
    messages.mark(message, (rendezvous ? RENDEZVOUS : 0) | (punctual ? PUNCTUAL : 0));
  }

  linkOf(message: number): Link {
    return this.fabric.links[this.messages.route(message)];
  }

  postSend(message: number, now: number): void {
    const { messages } = this;
    if (!messages.is(message, RENDEZVOUS)) {
      this.sharing.carry(message, now + this.linkOf(message).overheadUs);
    } else if (this.completesPair(message, now)) {
      this.shakeHands(message, now, messages.time(message));
    }
  }

  postRecv(message: number, now: number): void {
    const { messages } = this;
    if (messages.is(message, RENDEZVOUS) && this.completesPair(message, now)) {
      this.shakeHands(message, messages.time(message), now);
    }
  }

  left(message: number, startUs: number, sentUs: number): void {
    this.recorder?.left(message, startUs, sentUs);
    if (this.messages.is(message, PUNCTUAL)) this.events.add(this.tellSent, message, sentUs);
    else this.listener.sent(message, sentUs);
  }

  landed(message: number, arrivedUs: number): void {
    this.recorder?.arrived(message, arrivedUs);
    if (this.messages.is(message, PUNCTUAL)) this.events.add(this.tellArrived, message, arrivedUs);
    else this.listener.arrived(message, arrivedUs);
  }

  /** The side that is posted first leaves its time for the other. */
  private completesPair(message: number, now: number): boolean {
    const { messages } = this;
    if (messages.is(message, HALF_POSTED)) return true;
    messages.mark(message, HALF_POSTED);
    messages.setTime(message, now);
    return false;
  }

  /** An empty message announces the data, and another answers once the receive is posted. */
  private shakeHands(message: number, sendPosted: number, recvPosted: number): void {
    const link = this.linkOf(message);
    const answered = Math.max(sendPosted + alphaUs(link), recvPosted) + alphaUs(link);
    // A live program may match a message long after both sides were posted.
    this.sharing.carry(message, Math.max(answered + link.overheadUs, this.events.nowUs));
  }
}
