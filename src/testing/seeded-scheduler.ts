import type { Lane, Scheduler } from '../transport/memory/scheduler.js';
import { afterTurn } from '../ucs/event-loop.js';
import { scramble } from '../ucs/scramble.js';

/** The slowest lane is picked this much less often than the fastest. */
const SPEED_RANGE = 64;
/** The chance that another frame arrives before the ranks react to the last. */
const BURST_CHANCE = 0.25;

/**
 * Delivers frames in an order that the seed decides, but never out of order on one lane.
 *
 * Each lane gets a speed of its own, so that a chain of several messages can overtake a single
 * one. The ranks run until they all wait between deliveries, so that their answers join the race.
 */
export class SeededScheduler implements Scheduler {
  private readonly due: Lane[] = [];
  private readonly speeds = new Map<Lane, number>();
  private readonly stream: number;
  private draws = 0;
  private isDelivering = false;
  private stopped = false;

  constructor(seed: number) {
    this.stream = scramble(scramble(seed) + Math.floor(seed / 2 ** 32));
  }

  schedule(lane: Lane): void {
    if (!this.speeds.has(lane)) this.speeds.set(lane, SPEED_RANGE ** -this.random());
    this.due.push(lane);
    if (!this.isDelivering) afterTurn(this.deliverSome);
    this.isDelivering = true;
  }

  /** Drops what is still on its way. */
  stop(): void {
    this.stopped = true;
  }

  private readonly deliverSome = (): void => {
    if (this.stopped) return;
    do this.takeLane().deliverNext();
    while (this.due.length > 0 && this.random() < BURST_CHANCE);
    this.isDelivering = this.due.length > 0;
    if (this.isDelivering) afterTurn(this.deliverSome);
  };

  private takeLane(): Lane {
    const { due } = this;
    for (;;) {
      const index = Math.floor(this.random() * due.length);
      const lane = due[index];
      if (this.random() >= (this.speeds.get(lane) as number)) continue;
      due[index] = due[due.length - 1];
      due.pop();
      return lane;
    }
  }

  private random(): number {
    return scramble(scramble(++this.draws) + this.stream) / 2 ** 32;
  }
}
