type Timers = Pick<typeof globalThis, `${'set' | 'clear'}${'Timeout' | 'Interval'}`> &
  Partial<Pick<typeof globalThis, 'setImmediate'>>;

// Kept from load time, and from Node's own module if it can be had, so that a test's fake timers
// do not stop the library's. A transport loads too late to import them itself.
const timers: Timers = globalThis.process?.getBuiltinModule?.('node:timers') ?? globalThis;
export const { setTimeout, clearTimeout, setInterval, clearInterval } = timers;

/** A page has no `setImmediate`, and holds its timers back by 4 ms. */
function afterMessage(callback: () => void): void {
  if (typeof MessageChannel === 'undefined') return void setTimeout(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

/** Calls back after one turn of the event loop, with no sleep. Callbacks keep their order. */
export const afterTurn: (callback: () => void) => void = timers.setImmediate ?? afterMessage;
