import { LONGEST_TIMER_MS } from './settings.js';

export type Timer = ReturnType<typeof setInterval>;

/** A repeating timer that does not keep Node alive. A browser's timers have no `unref`. */
export function repeatInBackground(tick: () => void, ms: number): Timer {
  const timer = setInterval(tick, Math.min(ms, LONGEST_TIMER_MS));
  timer.unref?.();
  return timer;
}
