import { afterTurn } from '../ucs/event-loop.js';

// Kept from load time, so that a test's fake timers neither stop the library's own nor run them.
export const { setTimeout, clearTimeout, setInterval, clearInterval } = globalThis;

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => afterTurn(resolve));
}

/** The timer no longer keeps the process alive. Outside Node it may be a mere number. */
export function inBackground<Timer extends { unref?(): unknown }>(timer: Timer): Timer {
  timer.unref?.();
  return timer;
}
