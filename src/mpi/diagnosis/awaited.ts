// Tells whether a program ever does anything with a promise. `await` never calls a native promise's
// `then`, but the language has it read the promise's `constructor`, as `then`, `catch`,
// `Promise.all` and the rest do. So a getter sees them all, and the promise stays a native one.

const listeners = new WeakMap<object, () => void>();

const observed = Object.create(Promise.prototype, {
  constructor: {
    get(this: object): PromiseConstructor {
      listeners.get(this)?.();
      return Promise;
    },
  },
}) as object;

export function whenAwaited(promise: Promise<unknown>, listener: () => void): void {
  listeners.set(promise, listener);
  Object.setPrototypeOf(promise, observed);
}
