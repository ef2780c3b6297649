import { UsageError } from '../ucs/errors.js';
import { describeValue } from './arguments.js';
import type { Runtime } from './runtime.js';

/** Whether each promise has settled, so that a polling loop hangs only one handler on it. */
const settled = new WeakMap<object, boolean>();

async function poll(pending: PromiseLike<unknown>, { clock, sleepers }: Runtime): Promise<boolean> {
  // A handler on a sleeping call would count as awaiting it, and hide who really does.
  const isAsleep = (): boolean => sleepers.hasCallWith(pending);
  const listen = (): void => {
    if (settled.has(pending) || isAsleep()) return;
    settled.set(pending, false);
    const note = (): unknown => settled.set(pending, true);
    pending.then(note, note);
  };
  listen();
  await clock.turn();
  listen();
  await Promise.resolve();
  if (!settled.get(pending)) return false;
  await pending;
  return true;
}

/** Gives the event loop a turn first, or a loop around it would never see a message arrive. */
export function hasEnded(pending: PromiseLike<unknown>, runtime: Runtime): Promise<boolean> {
  if (typeof pending?.then === 'function') return poll(pending, runtime);
  const problem = `it takes the promise of a call, not ${describeValue(pending)}`;
  throw new UsageError(`${problem}; keep that promise without awaiting it`);
}
