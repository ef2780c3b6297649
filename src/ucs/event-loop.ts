// Kept from load time, so that a test's fake timers do not stop the library's own.
const { setImmediate, setTimeout, MessageChannel } = globalThis as Partial<typeof globalThis>;

/** A page has no `setImmediate`, and holds its timers back by 4 ms. */
function afterMessage(callback: () => void): void {
  if (MessageChannel === undefined) return void setTimeout?.(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

/** Calls back after one turn of the event loop, with no sleep. Callbacks keep their order. */
export const afterTurn: (callback: () => void) => void = setImmediate ?? afterMessage;
