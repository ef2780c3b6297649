// Ranks in one process share its event loop. To tell whose timer is whose, each rank's program
// runs in an async context of its own.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { promiseHooks } from 'node:v8';
import { setImmediate } from '../mpi/real-timers.js';

/** A timer, a socket, a child process: anything that can hold Node open. */
interface Resource {
  hasRef(): boolean | undefined;
  /** Node's mark on a timer that has fired or been cleared. */
  readonly _destroyed?: boolean;
}

const FIRST_SWEEP = 64;
const current = new AsyncLocalStorage<RankScope>();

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

const resourceHook = createHook({
  init(id, type, _trigger, resource) {
    const scope = type === 'PROMISE' ? undefined : current.getStore();
    if (scope && 'hasRef' in resource) scope.adopt(resource as Resource);
    else if (scope) notePoolJob(id, type, resource);
  },
});

/** The hooks slow down every promise in the process, so they are on only while a rank runs. */
let running = 0;
let stopHushing: (() => void) | undefined;
const hushed = new WeakSet<Promise<unknown>>();

function hush(promise: Promise<unknown>): void {
  if (current.getStore()?.isAbandoned && !hushed.has(promise)) {
    hushed.add(Promise.prototype.then.call(promise, undefined, () => undefined));
  }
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
  stopHushing = undefined;
}

/** File reads and the like, which are brief and are not told apart by rank. */
export function hasPendingRequests(): boolean {
  if (poolJobs.size > 0) return true;
  return process.getActiveResourcesInfo().some((name) => /Req|ConnectWrap/.test(name));
}

export class RankScope {
  isAbandoned = false;
  private resources: Resource[] = [];
  private nextSweep = FIRST_SWEEP;

  /** Whether the program has something of its own going on. */
  get busy(): boolean {
    return this.resources.some((resource) => resource.hasRef() && !resource._destroyed);
  }

  /** @param program must not reject */
  async run(program: () => Promise<void>): Promise<void> {
    if (running++ === 0) startHooks();
    await current.run(this, program);
    // The calls that it left behind may still be failing.
    if (this.isAbandoned) await new Promise((resolve) => setImmediate(resolve).unref());
    if (--running === 0) stopHooks();
  }

  /**
   * The run has failed, and the program's calls are about to fail too. Those that it has started
   * but not yet awaited must not count as unhandled rejections.
   */
  abandon(): void {
    this.isAbandoned = true;
    if (running > 0) stopHushing ??= promiseHooks.onSettled(hush) as () => void;
  }

  adopt(resource: Resource): void {
    if (this.resources.length >= this.nextSweep) {
      this.resources = this.resources.filter((each) => !each._destroyed);
      this.nextSweep = FIRST_SWEEP + 2 * this.resources.length;
    }
    this.resources.push(resource);
  }
}
