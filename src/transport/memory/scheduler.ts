import { afterTurn } from '../../ucs/event-loop.js';
import type { Header } from '../frame.js';

/** One direction of a channel: a queue that is delivered in order. */
export interface Lane {
  deliverNext(): void;
}

/** Decides when, and in which order across lanes, in-memory frames arrive. */
export interface Scheduler {
  /** The lane has one more thing to deliver. The scheduler owes it one `deliverNext`, later. */
  schedule(lane: Lane): void;
  /** May keep a frame off its lane for a while. If it says so, it owes a call of `release`. */
  holds?(header: Header, release: () => void): boolean;
}

/** Promises alone would starve timers and I/O, so every so many rounds wait for a turn. */
const ROUNDS_PER_TURN = 16;

/** Delivers everything in the order sent. */
export class InOrderScheduler implements Scheduler {
  private due: Lane[] = [];
  private rounds = 0;

  schedule(lane: Lane): void {
    if (this.due.push(lane) > 1) return;
    if (++this.rounds % ROUNDS_PER_TURN === 0) afterTurn(this.deliverRound);
    else void Promise.resolve().then(this.deliverRound);
  }

  private readonly deliverRound = (): void => {
    const round = this.due;
    this.due = [];
    for (const lane of round) lane.deliverNext();
  };
}
