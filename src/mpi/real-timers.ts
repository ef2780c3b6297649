// Kept from load time, so that a test's fake timers neither stop the library's own nor run them.
export const { setTimeout, clearTimeout, setInterval, clearInterval } = globalThis;
export const { setImmediate, clearImmediate } = globalThis;

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
