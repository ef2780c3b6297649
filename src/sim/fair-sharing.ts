import { BETWEEN_SWITCHES } from './fabric.js';
import { MinHeap } from './min-heap.js';
import type { NetworkParts, Progress, Sharing } from './sharing.js';

/** A message whose bytes are moving. */
interface Flow {
  readonly message: number;
  readonly startUs: number;
  sidesLeft: number;
}

/**
 * One side of a port, whose time is divided equally among its flows. One running total stands for
 * what each of them has had, so a flow that comes or goes costs the others no work.
 */
class Side {
  /** The event that is to look at it next. Any other is out of date. */
  alarmUs = Infinity;
  private servedUs = 0;
  private updatedUs = 0;
  /** By the total at which they are through. */
  private readonly flows = new MinHeap<Flow>();

  /** When the next flow is through, unless another comes first. */
  get dueUs(): number {
    const { flows } = this;
    if (flows.size === 0) return Infinity;
    return this.updatedUs + Math.max(0, flows.leastKey - this.servedUs) * flows.size;
  }

  add(flow: Flow, durationUs: number, now: number): void {
    const { size } = this.flows;
    this.servedUs = size === 0 ? 0 : this.servedUs + (now - this.updatedUs) / size;
    this.updatedUs = now;
    this.flows.add(this.servedUs + durationUs, flow);
  }

  /** Call it at `dueUs`. */
  takeDue(now: number): Flow {
    this.servedUs = Math.max(this.servedUs, this.flows.leastKey);
    this.updatedUs = now;
    return this.flows.takeLeast();
  }
}

/**
 * Messages move at once, and each port gives those on it equal shares. A message is sent when it
 * is through every port on its route. The gap limits how often a port starts or ends one.
 */
export class FairSharing implements Sharing {
  /** Port p's outgoing side is 2p, and its incoming side 2p + 1. Made when first used. */
  private readonly sides: (Side | undefined)[];
  private readonly restsUntil: Float64Array;
  private readonly ready: number;
  private readonly admitted: number;
  private readonly alarm: number;
  private readonly atReceiver: number;

  constructor(
    private readonly parts: NetworkParts,
    private readonly progress: Progress,
  ) {
    const { fabric, events } = parts;
    this.sides = new Array<undefined>(2 * fabric.ports).fill(undefined);
    this.restsUntil = new Float64Array(2 * fabric.ports);
    this.ready = events.kindFor((message, now) => this.admit(message, now));
    this.admitted = events.kindFor((message, now) => this.start(message, now));
    this.alarm = events.kindFor((side, now) => this.release(side, now));
    this.atReceiver = events.kindFor((message, now) => {
      progress.landed(message, this.afterRest(this.receiverSide(message), message, now));
    });
  }

  carry(message: number, readyUs: number): void {
    this.parts.events.add(this.ready, message, readyUs);
  }

  private admit(message: number, now: number): void {
    const start = this.afterRest(this.senderSide(message), message, now);
    if (start > now) this.parts.events.add(this.admitted, message, start);
    else this.start(message, now);
  }

  private start(message: number, now: number): void {
    const { fabric, messages } = this.parts;
    const [bytes, route] = [messages.size(message), messages.route(message)];
    const flow = { message, startUs: now, sidesLeft: 0 };
    if (bytes === 0) return this.fly(flow, now);
    this.join(this.senderSide(message), flow, fabric.portUs(bytes, route));
    this.join(this.receiverSide(message), flow, fabric.portUs(bytes, route));
    if (route !== BETWEEN_SWITCHES) return;
    this.join(2 * fabric.uplinkOf(messages.source(message)), flow, fabric.uplinkUs(bytes));
    this.join(2 * fabric.uplinkOf(messages.destination(message)) + 1, flow, fabric.uplinkUs(bytes));
  }

  private join(index: number, flow: Flow, durationUs: number): void {
    const side = (this.sides[index] ??= new Side());
    flow.sidesLeft++;
    side.add(flow, durationUs, flow.startUs);
    this.setAlarm(index, side);
  }

  private release(index: number, now: number): void {
    const side = this.sides[index] as Side;
    if (side.alarmUs !== now) return;
    while (side.dueUs <= now) {
      const flow = side.takeDue(now);
      if (--flow.sidesLeft === 0) this.fly(flow, now);
    }
    side.alarmUs = Infinity;
    this.setAlarm(index, side);
  }

  /** An alarm that newcomers have made too early stays, and is set again when it rings. */
  private setAlarm(index: number, side: Side): void {
    const { dueUs } = side;
    if (dueUs < side.alarmUs) this.parts.events.add(this.alarm, index, (side.alarmUs = dueUs));
  }

  private fly({ message, startUs }: Flow, now: number): void {
    const { fabric, messages, events, chance } = this.parts;
    const route = messages.route(message);
    const { latencyUs } = fabric.links[route];
    const aloneUs = latencyUs + fabric.portUs(messages.size(message), route);
    const delay = aloneUs * chance.flightSlowdown(message);
    events.add(this.atReceiver, message, now + latencyUs + delay);
    this.progress.left(message, startUs, now);
  }

  private afterRest(side: number, message: number, now: number): number {
    const { fabric, messages } = this.parts;
    const time = Math.max(now, this.restsUntil[side]);
    this.restsUntil[side] = time + fabric.links[messages.route(message)].gapUs;
    return time;
  }

  private senderSide(message: number): number {
    const { fabric, messages } = this.parts;
    return 2 * fabric.portOf(messages.source(message), messages.route(message));
  }

  private receiverSide(message: number): number {
    const { fabric, messages } = this.parts;
    return 2 * fabric.portOf(messages.destination(message), messages.route(message)) + 1;
  }
}
