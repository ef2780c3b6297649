import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { clearInterval, inBackground, setInterval } from './real-timers.js';

/** Holds Node open only while a call waits, so that a rank that forgets `finalize` exits. */
export class KeepAlive {
  private readonly timer = inBackground(setInterval(() => undefined, LONGEST_TIMER_MS));
  private holders = 0;

  hold(): void {
    if (this.holders++ === 0) this.timer.ref?.();
  }

  release(): void {
    if (--this.holders === 0) this.timer.unref?.();
  }

  close(): void {
    clearInterval(this.timer);
  }
}
