import type { Flight, LiveCluster } from '../../sim/live-cluster.js';
import type { Header } from '../../transport/frame.js';
import type { Tag } from '../../ucp/tag/tag.js';
import { LinkedList } from '../../ucs/linked-list.js';
import type { TimedTransfer } from './transfer.js';

export interface Parcel {
  readonly src: number;
  readonly dst: number;
  readonly bytes: number;
  readonly rendezvous: boolean;
  readonly punctual: boolean;
}

/** What tells a point-to-point message's receiver of it, and may not be seen before its time. */
interface Envelope {
  readonly send: TimedTransfer;
  readonly pair: Pair;
  isDue: boolean;
  release: (() => void) | undefined;
}

/** The point-to-point messages from one rank to another, in the order sent. */
interface Pair {
  readonly held: LinkedList<Envelope>;
  readonly released: LinkedList<TimedTransfer>;
}

/** Puts messages on the model's network, and ties each to its receive. */
export class PostOffice {
  private readonly pairs = new Map<number, Pair>();
  private readonly envelopes = new Map<Header, Envelope>();
  /** The sends or else the receives of collectives that have yet to meet, by receiver and tag. */
  private readonly unmatched = new Map<string, LinkedList<TimedTransfer>>();
  private readonly delaysUs = new Map<number, number>();

  constructor(
    private readonly cluster: LiveCluster,
    private readonly ranks: number,
  ) {}

  /** Makes all that goes from one rank to another arrive so much later. */
  delay(src: number, dst: number, durationUs: number): void {
    const pair = src * this.ranks + dst;
    this.delaysUs.set(pair, durationUs + (this.delaysUs.get(pair) ?? 0));
  }

  /** A collective's messages match whatever the timing, so its frames need not wait. */
  sendInCollective(send: TimedTransfer, parcel: Parcel, tag: Tag): void {
    this.ship(send, parcel);
    this.meet(send, parcel.dst, tag);
  }

  /** A receive from any rank takes the message that comes first, so the frame waits for its time. */
  sendPointToPoint(send: TimedTransfer, parcel: Parcel, header: Header): void {
    const pair = this.pairOf(parcel.src, parcel.dst);
    const envelope: Envelope = { send, pair, isDue: false, release: undefined };
    this.envelopes.set(header, envelope);
    const announce = (): void => {
      envelope.isDue = true;
      this.releaseDue(pair);
    };
    const { announcedUs } = this.ship(send, parcel, parcel.rendezvous ? undefined : announce);
    if (parcel.rendezvous) this.cluster.at(announcedUs + this.delayOf(parcel), announce);
  }

  /** As `Scheduler.holds`. */
  holds(header: Header, release: () => void): boolean {
    const envelope = this.envelopes.get(header);
    if (envelope === undefined) return false;
    this.envelopes.delete(header);
    envelope.release = release;
    envelope.pair.held.push(envelope);
    this.releaseDue(envelope.pair);
    return true;
  }

  /** The send of the point-to-point message that has just reached its receiver's worker. */
  nextArrival(src: number, dst: number): TimedTransfer | undefined {
    return this.pairOf(src, dst).released.shift();
  }

  meet(transfer: TimedTransfer, dst: number, { high, low }: Tag): void {
    const key = `${dst} ${high} ${low}`;
    const waiting = this.unmatched.get(key) ?? new LinkedList<TimedTransfer>();
    const other = waiting.first?.value;
    if (other === undefined || other.kind === transfer.kind) {
      waiting.push(transfer);
      this.unmatched.set(key, waiting);
      return;
    }
    waiting.shift();
    if (waiting.size === 0) this.unmatched.delete(key);
    if (transfer.kind === 'send') this.match(transfer, other);
    else this.match(other, transfer);
  }

  match(send: TimedTransfer, receive: TimedTransfer): void {
    const flight = send.flight as Flight;
    send.partner = receive;
    receive.flight = flight;
    if (send.hasArrived) receive.endAt(flight.arrivedUs);
    else this.cluster.accept(flight, receive.postedUs);
  }

  private ship(send: TimedTransfer, parcel: Parcel, onArrived?: () => void): Flight {
    const delayUs = this.delayOf(parcel);
    const arrive = (flight: Flight): void => {
      flight.arrivedUs += delayUs;
      send.hasArrived = true;
      send.partner?.endAt(flight.arrivedUs);
      onArrived?.();
    };
    const arriveLate = (flight: Flight): void =>
      this.cluster.at(flight.arrivedUs + delayUs, () => arrive(flight));
    const { src, dst, bytes, rendezvous, punctual } = parcel;
    return (send.flight = this.cluster.send({
      src,
      dst,
      bytes,
      rendezvous,
      punctual,
      onSent: ({ sentUs }) => send.endAt(sentUs),
      onArrived: delayUs > 0 ? arriveLate : arrive,
    }));
  }

  private releaseDue({ held, released }: Pair): void {
    while (held.first?.value.isDue) {
      const { send, release } = held.shift() as Envelope;
      released.push(send);
      release?.();
    }
  }

  private delayOf({ src, dst }: Parcel): number {
    return this.delaysUs.get(src * this.ranks + dst) ?? 0;
  }

  private pairOf(src: number, dst: number): Pair {
    const key = src * this.ranks + dst;
    const pair = this.pairs.get(key) ?? { held: new LinkedList(), released: new LinkedList() };
    this.pairs.set(key, pair);
    return pair;
  }
}
