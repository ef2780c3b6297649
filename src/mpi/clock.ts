import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { inBackground, nextTurn, setTimeout } from './real-timers.js';

/** A rank's time, which is real or simulated. */
export interface Clock {
  /** In seconds. */
  now(): number;
  compute(seconds: number): Promise<void>;
  /** What a program that polls waits for each time round, so that messages can arrive. */
  turn(): Promise<void>;
  /** These two surround the part of each call that runs before it returns its promise. */
  calling?(): void;
  returned?(): void;
}

/** Timers count whole milliseconds and may fire early, so turns of the event loop make up the rest. */
const MOST_TURNS = 10_000;

/** Sleeps, so that ranks which share a thread or a core still pass their time side by side. */
async function passRealTime(seconds: number): Promise<void> {
  const end = performance.now() + seconds * 1000;
  for (let left = seconds * 1000; left >= 1; left -= LONGEST_TIMER_MS) {
    await new Promise((wake) => inBackground(setTimeout(wake, Math.min(left, LONGEST_TIMER_MS))));
  }
  // A test's fake clock may stand still.
  for (let turns = 0; turns < MOST_TURNS; turns++) {
    await nextTurn();
    if (performance.now() >= end) return;
  }
}

export const realClock: Clock = {
  now: () => (performance.timeOrigin + performance.now()) / 1000,
  compute: passRealTime,
  turn: nextTurn,
};
