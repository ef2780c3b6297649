import type { Link } from '../../transport/link.js';
import type { Channel } from '../../transport/transport.js';
import type { Pacer } from './pacer.js';

/** One poll lasts this long, unless something arrives: about what a peer loses to V8's compiler. */
const POLL_MS = 2;
/**
 * Reading one socket leaves out any others, so the event loop turns when so many looks, of some
 * microseconds each, have found nothing.
 */
const QUIET_LOOKS = 16;
const QUIET_LOOKS_ALONE = 64;

const MAX_WAITS_SKIPPED = 255;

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
  /** What is being watched across a turn of the event loop. */
  private awaited: Awaited | undefined = undefined;
  private deadline = 0;
  private bytesSeen = 0;
  private backOff = 0;
  private waitsToSkip = 0;

  /** @param polls how many polls in a row may find nothing */
  constructor(
    public polls: number,
    readonly pacer: Pacer,
    private readonly connections: { readonly size: number },
  ) {}

  pollFor(awaited: Awaited): void {
    if (this.polls === 0) return;
    if (this.waitsToSkip > 0) this.waitsToSkip--;
    else this.watch(awaited, true);
  }

  private watch(awaited: Awaited, fresh: boolean): void {
    let channel = (awaited.link ?? this.lastHeardFrom)?.channel;
    if (!channel?.afterTurn) return;
    const quietLooks = this.connections.size > 1 ? QUIET_LOOKS : QUIET_LOOKS_ALONE;
    let moved = fresh;
    for (let looks = 1; channel.pollable;) {
      const found = channel.poll(looks);
      if (awaited.done) {
        // Only an answer that came while we watched shows that the peer runs beside us.
        if (looks > 1) this.backOff >>= 1;
        return;
      }
      moved ||= found;
      if (found ? this.pacer.overdue : looks > 1) break;
      if (found) channel = awaited.link?.channel ?? channel;
      looks = found ? 1 : quietLooks;
    }
    this.resumeAfterTurn(awaited, channel, moved);
  }

  /** Unless the channel has been quiet for too long. */
  private resumeAfterTurn(awaited: Awaited, channel: Channel, moved: boolean): void {
    const now = performance.now();
    if (moved || channel.bytesReceived !== this.bytesSeen)
      this.deadline = now + this.polls * POLL_MS;
    else if (now >= this.deadline) return this.missed();
    this.bytesSeen = channel.bytesReceived;
    if (this.awaited === undefined) channel.afterTurn?.(this.resume);
    this.awaited = awaited;
  }

  private readonly resume = (): void => {
    const { awaited } = this;
    this.awaited = undefined;
    this.pacer.turned();
    if (awaited?.done === false) this.watch(awaited, false);
  };

  /** Polling did not pay, so the next waits go straight to sleep. */
  private missed(): void {
    this.waitsToSkip = this.backOff;
    this.backOff = Math.min(4 * this.backOff + 3, MAX_WAITS_SKIPPED);
  }
}
