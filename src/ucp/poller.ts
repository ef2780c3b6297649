import type { Link } from '../transport/link.js';

/** One poll watches a connection for this long. */
const POLL_MS = 0.04;
/** Polling leaves out timers and other sockets, so it gives way to the event loop this often. */
const TURN_MS = 4;
const MAX_WAITS_SKIPPED = 64;

export interface Awaited {
  readonly done: boolean;
  readonly link: Link | undefined;
}

/**
 * Watches for an answer for a moment before the waiter goes to sleep, since waking from sleep
 * takes longer than a small message does. Progress never depends on it.
 */
export class Poller {
  /** Where an answer is looked for when the waiter cannot say. */
  lastHeardFrom: Link | undefined = undefined;
  private nextTurn = 0;
  private backOff = 0;
  private waitsToSkip = 0;

  /** @param polls how many polls in a row may find nothing */
  constructor(public polls: number) {}

  pollFor(awaited: Awaited): void {
    if (this.polls === 0 || this.waitsToSkip-- > 0) return;
    const start = performance.now();
    let giveUp = start + this.polls * POLL_MS;
    if (start > this.nextTurn) {
      this.nextTurn = giveUp + TURN_MS;
      return;
    }
    while (!awaited.done) {
      const channel = (awaited.link ?? this.lastHeardFrom)?.channel;
      if (!channel?.pollable) return;
      const found = channel.poll();
      if (awaited.done) break;
      const now = performance.now();
      if (found && now > this.nextTurn) return;
      if (found) giveUp = now + this.polls * POLL_MS;
      else if (now > giveUp) return this.missed();
    }
    this.backOff = 0;
    this.waitsToSkip = 0;
  }

  /** A peer that is slow, or shares our core, is better left alone for a while. */
  private missed(): void {
    this.waitsToSkip = this.backOff;
    this.backOff = Math.min(2 * this.backOff + 1, MAX_WAITS_SKIPPED);
  }
}
