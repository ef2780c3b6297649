import { BETWEEN_SWITCHES } from './fabric.js';
import type { NetworkParts, Progress, Sharing } from './sharing.js';

/**
 * A port serves messages whole, first come first served. A message goes on to the next port as
 * soon as its turn starts, so each event here is its first byte reaching a port.
 */
export class QueueSharing implements Sharing {
  private readonly outgoingFreeAt: Float64Array;
  private readonly incomingFreeAt: Float64Array;
  private readonly atSender: number;
  private readonly atUplink: number;
  private readonly atDownlink: number;
  private readonly atReceiver: number;

  constructor(
    private readonly parts: NetworkParts,
    private readonly progress: Progress,
  ) {
    const { fabric, events } = parts;
    this.outgoingFreeAt = new Float64Array(fabric.ports);
    this.incomingFreeAt = new Float64Array(fabric.ports);
    this.atSender = events.kindFor((message, now) => this.leave(message, now));
    this.atUplink = events.kindFor((message, now) => this.goUp(message, now));
    this.atDownlink = events.kindFor((message, now) => this.goDown(message, now));
    this.atReceiver = events.kindFor((message, now) => this.arrive(message, now));
  }

  carry(message: number, readyUs: number): void {
    this.parts.events.add(this.atSender, message, readyUs);
  }

  private leave(message: number, now: number): void {
    const { fabric, messages, events, chance } = this.parts;
    const route = messages.route(message);
    const { latencyUs, gapUs } = fabric.links[route];
    const duration = fabric.portUs(messages.size(message), route);
    const port = fabric.portOf(messages.source(message), route);
    const start = takeTurn(this.outgoingFreeAt, port, now, duration, gapUs);
    const delay = (latencyUs + duration) * chance.flightSlowdown(message);
    const next = route === BETWEEN_SWITCHES ? this.atUplink : this.atReceiver;
    events.add(next, message, start + latencyUs + delay);
    this.progress.left(message, start, start + duration);
  }

  private goUp(message: number, now: number): void {
    const { fabric, messages, events } = this.parts;
    const uplink = fabric.uplinkOf(messages.source(message));
    const duration = fabric.uplinkUs(messages.size(message));
    events.add(this.atDownlink, message, takeTurn(this.outgoingFreeAt, uplink, now, duration, 0));
  }

  private goDown(message: number, now: number): void {
    const { fabric, messages, events } = this.parts;
    const bytes = messages.size(message);
    const uplink = fabric.uplinkOf(messages.destination(message));
    const duration = fabric.uplinkUs(bytes);
    const start = takeTurn(this.incomingFreeAt, uplink, now, duration, 0);
    // The receiver's card cannot finish before an uplink that is slower than it.
    const lag = Math.max(0, duration - fabric.portUs(bytes, BETWEEN_SWITCHES));
    events.add(this.atReceiver, message, start + lag);
  }

  private arrive(message: number, now: number): void {
    const { fabric, messages } = this.parts;
    const route = messages.route(message);
    const duration = fabric.portUs(messages.size(message), route);
    const port = fabric.portOf(messages.destination(message), route);
    const start = takeTurn(this.incomingFreeAt, port, now, duration, fabric.links[route].gapUs);
    this.progress.landed(message, start + duration);
  }
}

/** Gives the time at which the turn starts. */
function takeTurn(
  freeAt: Float64Array,
  port: number,
  now: number,
  duration: number,
  gapUs: number,
): number {
  const start = Math.max(now, freeAt[port]);
  freeAt[port] = start + duration + gapUs;
  return start;
}
