import { EVERY_BIT } from '../flags.js';
import type { Request } from '../request.js';

/** Lets a program sleep until its worker has news. Each piece of news is reported once. */
export class Wakeup {
  /** Whether something has happened that `progress`, `arm` and `wait` have not reported. */
  unseen = false;
  private signalled = false;
  private sleepers: (() => void)[] | undefined = undefined;
  private watchers: (() => void)[] | undefined = undefined;

  constructor(private readonly eventMask: number) {}

  note(events: number): void {
    if (this.watchers && events !== 0) this.tellWatchers();
    if ((events & this.eventMask) !== 0) this.unseen = !this.sleepers || !this.wake();
  }

  /** Makes a request's end news: of these events if it succeeds, and in any case if it fails. */
  announce<Pending extends Request<unknown>>(request: Pending, events: number): Pending {
    if (request.done) return request;
    return request.whenDone(({ error }) => this.note(error ? EVERY_BIT : events));
  }

  /** Ends with the next event of any kind, or signal, and leaves the news for `wait`. */
  nextEvent(): Promise<void> {
    return new Promise((resolve) => (this.watchers ??= []).push(resolve));
  }

  signal(): void {
    this.tellWatchers();
    this.signalled = !this.wake();
  }

  /** False if there is news, which then counts as reported. */
  arm(): boolean {
    const quiet = !this.unseen && !this.signalled;
    this.unseen = this.signalled = false;
    return quiet;
  }

  /** Ends with the next news or signal. */
  sleep(): Promise<void> {
    return new Promise((resolve) => (this.sleepers ??= []).push(resolve));
  }

  private tellWatchers(): void {
    for (const tell of this.watchers ?? []) tell();
    this.watchers = undefined;
  }

  private wake(): boolean {
    const { sleepers } = this;
    if (sleepers === undefined) return false;
    this.sleepers = undefined;
    for (const wake of sleepers) wake();
    return true;
  }
}
