// To tell whose timer is whose, each rank's program runs in an async context of its own.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import * as v8 from 'node:v8';
import { clearTimeout, nextTurn } from '../../mpi/real-timers.js';
import type { GarbageTimer, Host, RankScope, StrayHandler } from './host.js';

/** A timer, a socket, a child process: anything that can hold Node open. */
interface Resource {
  hasRef(): boolean | undefined;
  unref(): unknown;
  /** Node's mark on a timer that has fired or been cleared. */
  readonly _destroyed?: boolean;
}

const FIRST_SWEEP = 64;
const current = new AsyncLocalStorage<NodeScope>();

/** Work in the thread pool, which Node's list of active resources partly leaves out. */
const poolJobs = new Set<number>();
const poolHook = createHook({
  after(id) {
    if (poolJobs.delete(id) && poolJobs.size === 0) poolHook.disable();
  },
});

function notePoolJob(id: number, type: string, job: object): void {
  const note = (): void => {
    poolJobs.add(id);
    poolHook.enable();
  };
  if (type === 'FSREQCALLBACK') note();
  // A crypto job that ran synchronously is never given a callback.
  if (type.endsWith('REQUEST')) void Promise.resolve().then(() => 'ondone' in job && note());
}

/** Listing the process's resources is slow, and needless until a rank has made a request. */
let mayHaveRequests = false;

const resourceHook = createHook({
  init(id, type, _trigger, resource) {
    const scope = type === 'PROMISE' ? undefined : current.getStore();
    if (scope && 'hasRef' in resource) scope.adopt(resource as Resource);
    else if (scope) notePoolJob(id, type, resource);
    if (scope && /REQ|CONNECTWRAP/.test(type)) mayHaveRequests = true;
  },
});

/** The hooks slow down every promise in the process, so they are on only while a rank runs. */
let running = 0;
let stopHushing: (() => void) | undefined;
let stopDiverting: (() => void) | undefined;
const hushed = new WeakSet<Promise<unknown>>();

function hush(promise: Promise<unknown>): void {
  if (current.getStore()?.isAbandoned && !hushed.has(promise)) {
    hushed.add(Promise.prototype.then.call(promise, undefined, () => undefined));
  }
}

/**
 * Takes a rank's uncaught errors before the process's listeners see them. A listener of our own
 * would not do: a test runner's would still count them as failures of the test.
 */
function divertStrays(): () => void {
  const { emit } = process;
  const diverting = (event: string | symbol, ...args: unknown[]): boolean => {
    const isStray = event === 'unhandledRejection' || event === 'uncaughtException';
    const onStray = isStray ? current.getStore()?.onStray : undefined;
    onStray?.(args[0], true);
    return onStray ? true : Reflect.apply(emit, process, [event, ...args]);
  };
  process.emit = diverting as typeof emit;
  return () => {
    if (process.emit === diverting) process.emit = emit;
  };
}

function startHooks(): void {
  // These open a handle on first use, which would pass for that of the first rank to print.
  void [process.stdout, process.stderr];
  resourceHook.enable();
}

function stopHooks(): void {
  resourceHook.disable();
  poolHook.disable();
  poolJobs.clear();
  current.disable();
  stopHushing?.();
  stopDiverting?.();
  stopHushing = stopDiverting = undefined;
}

function hasPendingRequests(): boolean {
  if (poolJobs.size > 0) return true;
  mayHaveRequests &&= process.getActiveResourcesInfo().some((name) => /Req|ConnectWrap/.test(name));
  return mayHaveRequests;
}

class NodeScope implements RankScope {
  isAbandoned = false;
  private resources: Resource[] = [];
  private nextSweep = FIRST_SWEEP;

  constructor(readonly onStray: StrayHandler | undefined) {}

  get busy(): boolean {
    return this.resources.some((resource) => resource.hasRef() && !resource._destroyed);
  }

  async run(program: () => Promise<unknown>): Promise<void> {
    if (running++ === 0) startHooks();
    if (this.onStray) stopDiverting ??= divertStrays();
    await current.run(this, program);
    // The calls that it left behind may still be failing.
    if (this.isAbandoned) await nextTurn();
    if (--running === 0) stopHooks();
  }

  abandon(): void {
    this.isAbandoned = true;
    if (running > 0) stopHushing ??= v8.promiseHooks.onSettled(hush) as () => void;
  }

  sweep(): void {
    for (const resource of this.resources.splice(0)) {
      if ('refresh' in resource) clearTimeout(resource as NodeJS.Timeout);
      // An immediate may be one that the job itself started from the rank's code.
      else if (!('_onImmediate' in resource)) resource.unref();
    }
  }

  adopt(resource: Resource): void {
    if (this.resources.length >= this.nextSweep) {
      this.resources = this.resources.filter((each) => !each._destroyed);
      this.nextSweep = FIRST_SWEEP + 2 * this.resources.length;
    }
    this.resources.push(resource);
  }
}

function timeGarbage(): GarbageTimer {
  const profiler = new v8.GCProfiler();
  return {
    takeMs() {
      const collections = profiler.stop()?.statistics ?? [];
      profiler.start();
      return collections.reduce((sum, { cost }) => sum + cost, 0) / 1000;
    },
    close: () => void profiler.stop(),
  };
}

export const nodeHost: Host = {
  unseenWorkMs: 0,
  showsAwaiters: true,
  quietMs: 1,
  newScope: (onStray) => new NodeScope(onStray),
  hasPendingRequests,
  timeGarbage,
  isInsideRank: () => current.getStore() !== undefined,
};
