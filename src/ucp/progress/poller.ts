import type { Link } from '../../transport/link.js';
import type { Channel } from '../../transport/transport.js';
import type { Pacer } from './pacer.js';

/** One poll lasts this long, unless something arrives: about what a peer loses to V8's compiler. */
const POLL_MS = 2;
/** Reading one socket leaves out any others, so the event loop turns when it has been quiet so long. */
const QUIET_MS = 0.04;
const QUIET_ALONE_MS = 0.25;
/** Or for so many looks, since a test's fake clock may stand still. */
const QUIET_LOOKS = 100;
/** The channel takes these in a loop of its own, so that the one here stays cold and uncompiled. */
const LOOKS_AT_ONCE = 16;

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
  private clock: typeof performance | undefined = undefined;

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
    // Node's global is a getter that loads a module, and then costs more than reading the clock.
    const clock = (this.clock ??= performance);
    let now = clock.now();
    let heardAt = now;
    let looks = 0;
    const quietMs = this.connections.size > 1 ? QUIET_MS : QUIET_ALONE_MS;
    const moved = fresh || channel.bytesReceived !== this.bytesSeen;
    if (moved) this.deadline = now + this.polls * POLL_MS;

    while (channel.pollable && now < heardAt + quietMs) {
      if (looks > QUIET_LOOKS) break;
      const found = channel.poll(looks === 0 ? 1 : LOOKS_AT_ONCE);
      looks += LOOKS_AT_ONCE;
      if (awaited.done) {
        // Only an answer that came while we watched shows that the peer runs beside us.
        if (now > heardAt) this.backOff >>= 1;
        return;
      }
      now = clock.now();
      if (!found) continue;
      heardAt = now;
      looks = 0;
      this.deadline = now + this.polls * POLL_MS;
      if (this.pacer.overdue) break;
      channel = awaited.link?.channel ?? channel;
    }

    if (now >= this.deadline) return this.missed();
    this.bytesSeen = channel.bytesReceived;
    this.resumeAfterTurn(awaited, channel);
  }

  private resumeAfterTurn(awaited: Awaited, channel: Channel): void {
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
