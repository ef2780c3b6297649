import type { Topology } from '../ucg/topology.js';
import { Clocks } from './clocks.js';
import { Chance } from './disturbance.js';
import { Messages } from './messages.js';
import { Network } from './network.js';
import { alphaUs, LEVELS, type Platform } from './platform.js';

/** A message that a running program sends. */
export interface Shipment {
  readonly src: number;
  readonly dst: number;
  readonly bytes: number;
  /** Its data waits until it is accepted. */
  readonly rendezvous: boolean;
  /**
   * The callbacks come at their times. Otherwise they come as soon as the times are known, which
   * suits a rank that waits for nothing else and may run ahead on its own clock.
   */
  readonly punctual: boolean;
  onSent(flight: Flight): void;
  onArrived(flight: Flight): void;
}

export interface Flight {
  readonly shipment: Shipment;
  /** Its number in the network, until it has arrived. */
  readonly message: number;
  readonly overheadUs: number;
  readonly postedUs: number;
  /** When the offer of a rendezvous reaches the receiver. */
  readonly announcedUs: number;
  /** Each is Infinity until its callback. */
  sentUs: number;
  arrivedUs: number;
}

/** The simulator's network and clocks, driven message by message while a program runs. */
export class LiveCluster {
  private readonly network: Network;
  private readonly clocks: Clocks;
  /** By message. The numbers of those that have arrived are used again. */
  private readonly flights: (Flight | undefined)[] = [];
  private readonly spareMessages: number[] = [];
  private readonly timers: (() => void)[] = [];
  private readonly spareTimers: number[] = [];
  private readonly timer: number;

  constructor(
    private readonly topology: Topology,
    platform: Platform,
  ) {
    const { ranks } = topology.layout;
    this.network = new Network(new Messages(2 * ranks), topology, platform, new Chance({}, ranks), {
      sent: (message, timeUs) => this.sent(message, timeUs),
      arrived: (message, timeUs) => this.arrived(message, timeUs),
    });
    this.clocks = new Clocks(new Float64Array(ranks), this.network, platform);
    this.timer = this.network.events.kindFor((slot) => {
      this.spareTimers.push(slot);
      this.timers[slot]();
    });
  }

  /** The time of the latest event. A rank's own clock may be ahead of it. */
  get nowUs(): number {
    return this.network.events.nowUs;
  }

  /** The time of the next event; Infinity if there is none. */
  get nextUs(): number {
    return this.network.events.nextUs;
  }

  /** Handles one event. False if there is none. */
  step(): boolean {
    return this.network.events.step();
  }

  at(timeUs: number, callback: () => void): void {
    const slot = this.spareTimers.pop() ?? this.timers.length;
    this.timers[slot] = callback;
    this.network.events.add(this.timer, slot, Math.max(timeUs, this.nowUs));
  }

  clockUs(rank: number): number {
    return this.clocks.timesUs[rank];
  }

  spend(rank: number, durationUs: number): void {
    this.clocks.timesUs[rank] += durationUs;
  }

  waitUntil(rank: number, timeUs: number): void {
    this.clocks.waitUntil(rank, timeUs);
  }

  reduce(rank: number, bytes: number): void {
    this.clocks.work(rank, 'reduce', bytes);
  }

  copy(rank: number, bytes: number): void {
    this.clocks.work(rank, 'copy', bytes);
  }

  /** Posts it at the sender's clock, but never in the network's past. */
  send(shipment: Shipment): Flight {
    const { network } = this;
    const { src, dst, bytes } = shipment;
    const message = this.spareMessages.pop() ?? network.messages.add();
    const level = LEVELS.indexOf(this.topology.levelBetween(src, dst));
    network.messages.describe(message, src, dst, bytes, level);
    network.prepare(message, shipment.rendezvous, shipment.punctual);

    this.waitUntil(src, this.nowUs);
    const link = network.linkOf(message);
    const postedUs = this.clockUs(src);
    this.clocks.send(src, message);
    return (this.flights[message] = {
      shipment,
      message,
      overheadUs: link.overheadUs,
      postedUs,
      announcedUs: postedUs + alphaUs(link),
      sentUs: Infinity,
      arrivedUs: Infinity,
    });
  }

  /** A receive that was posted at that time has matched the message. */
  accept(flight: Flight, recvPostedUs: number): void {
    if (flight.shipment.rendezvous) this.network.postRecv(flight.message, recvPostedUs);
  }

  /** The receiver has waited for it. A wait for several takes them in the order posted. */
  takeIn({ shipment, arrivedUs, overheadUs }: Flight): void {
    this.clocks.takeIn(shipment.dst, arrivedUs, overheadUs);
  }

  private sent(message: number, timeUs: number): void {
    const flight = this.flights[message] as Flight;
    flight.sentUs = timeUs;
    this.retireIfOver(flight);
    flight.shipment.onSent(flight);
  }

  private arrived(message: number, timeUs: number): void {
    const flight = this.flights[message] as Flight;
    flight.arrivedUs = timeUs;
    this.retireIfOver(flight);
    flight.shipment.onArrived(flight);
  }

  private retireIfOver({ message, sentUs, arrivedUs }: Flight): void {
    if (sentUs === Infinity || arrivedUs === Infinity) return;
    this.flights[message] = undefined;
    this.spareMessages.push(message);
  }
}
