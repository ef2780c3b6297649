// A host for where Node's hooks are missing: a browser, Deno or Bun. It sees the global timers, but
// not whose they are.
import { nextTurn } from '../../mpi/real-timers.js';
import { UcxError } from '../../ucs/errors.js';
import type { Host, RankScope, StrayHandler } from './host.js';

type Start = (callback: (...args: unknown[]) => void, ...rest: unknown[]) => unknown;
type Timers = Record<'setTimeout' | 'setInterval', Start> &
  Record<'clearTimeout' | 'clearInterval', (timer: unknown) => void>;

const scopes = new Set<PlainScope>();
/** By number, since a timer may be cleared by that or by its object. */
const timers = new Map<number, { hasRef?(): boolean }>();
let stopWatching: (() => void) | undefined;

function tracking(start: Start, repeats: boolean): Start {
  return (callback, ...rest) => {
    const fire = (...args: unknown[]): void => {
      if (!repeats) timers.delete(Number(timer));
      callback(...args);
    };
    const timer = start(fire, ...rest);
    timers.set(Number(timer), Object(timer));
    return timer;
  };
}

/** Wraps the global timer functions, and gives the function that puts them back. */
function watchTimers(): () => void {
  const global = globalThis as unknown as Timers;
  const { setTimeout, setInterval, clearTimeout, clearInterval } = global;
  const originals = { setTimeout, setInterval, clearTimeout, clearInterval };
  const clear = (timer: unknown): void => {
    timers.delete(Number(timer));
    clearTimeout(timer);
  };
  const wrappers: Timers = {
    setTimeout: tracking(setTimeout, false),
    setInterval: tracking(setInterval, true),
    clearTimeout: clear,
    clearInterval: (timer) => (timers.delete(Number(timer)), clearInterval(timer)),
  };
  const names = Object.keys(originals) as (keyof Timers)[];
  // `util.promisify` and fake timers look for properties on these functions.
  for (const name of names) Object.setPrototypeOf(wrappers[name], originals[name]);
  Object.assign(global, wrappers);
  return () => {
    timers.clear();
    for (const name of names) {
      if (global[name] === wrappers[name]) Object.assign(global, { [name]: originals[name] });
    }
  };
}

/** Tells whether a run has taken the error upon itself. */
function claim(thrown: unknown): boolean {
  const all = [...scopes];
  const handler = all.find(({ onStray }) => onStray)?.onStray;
  handler?.(thrown, false);
  return Boolean(handler) || (thrown instanceof UcxError && all.some((each) => each.isAbandoned));
}

function watchStrays(): () => void {
  const { process } = globalThis;
  if (process?.versions?.bun) {
    // Bun has only Node's form of the event, where listening is claiming.
    const listener = (thrown: unknown): void => {
      if (!claim(thrown) && process.listenerCount('unhandledRejection') === 1) throw thrown;
    };
    process.on('unhandledRejection', listener);
    return () => void process.off('unhandledRejection', listener);
  }
  const listening = new AbortController();
  const listen = (type: string, field: string): void => {
    const listener = (event: Event): unknown =>
      claim(Reflect.get(event, field)) && event.preventDefault();
    globalThis.addEventListener?.(type, listener, { signal: listening.signal });
  };
  listen('unhandledrejection', 'reason');
  listen('error', 'error');
  return () => listening.abort();
}

function startWatching(): () => void {
  const stops = [watchTimers(), watchStrays()];
  return () => stops.forEach((stop) => stop());
}

class PlainScope implements RankScope {
  isAbandoned = false;

  constructor(readonly onStray: StrayHandler | undefined) {}

  get busy(): boolean {
    return [...timers.values()].some((timer) => timer.hasRef?.() ?? true);
  }

  async run(program: () => Promise<unknown>): Promise<void> {
    scopes.add(this);
    stopWatching ??= startWatching();
    await program();
    // The calls that it left behind may still be failing, and a browser reports that a turn late.
    if (this.isAbandoned) await nextTurn().then(nextTurn);
    scopes.delete(this);
    if (scopes.size > 0) return;
    stopWatching?.();
    stopWatching = undefined;
  }

  abandon(): void {
    this.isAbandoned = true;
  }

  /** The timers may be the caller's. */
  sweep(): void {}
}

export const plainHost: Host = {
  // Deno and Bun have files, sockets and more kinds of timer.
  unseenWorkMs: globalThis.process ? 2000 : 100,
  showsAwaiters: 'Deno' in globalThis,
  quietMs: 250,
  newScope: (onStray) => new PlainScope(onStray),
  hasPendingRequests: () => false,
  isInsideRank: () => scopes.size > 0,
};
