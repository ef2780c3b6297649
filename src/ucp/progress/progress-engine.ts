import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import { CallbackQueue } from '../../ucs/callback-queue.js';
import { UsageError } from '../../ucs/errors.js';
import { runUserCallback } from '../../ucs/user-callback.js';
import type { Connection } from '../wire/connection.js';

/** So many idle calls of `progress`, for so long and with no turn of the event loop, are a hang. */
const HANG_CALLS = 100_000;
const HANG_MS = 5000;

/**
 * All that a worker does by itself happens in a dispatch of its callback queue. The network is
 * the one fast callback, and work that was put off is a one-shot. Nobody has to poll: a frame's
 * arrival starts a dispatch, and so does putting work off.
 */
export class ProgressEngine {
  readonly queue = new CallbackQueue();
  /** The frame that started this dispatch. */
  private from: Connection | undefined = undefined;
  private header: Header | undefined = undefined;
  private payload = NO_PAYLOAD;
  private polling = false;
  private scheduled = false;
  /** What was done since `progress` last reported. */
  private work = 0;
  private spin: { readonly since: number; calls: number } | undefined = undefined;

  constructor(private readonly connections: ReadonlyMap<unknown, Connection>) {
    this.queue.add(ProgressEngine.serveNetwork, this);
  }

  arrived(from: Connection, header: Header, payload: Uint8Array): void {
    if (this.queue.dispatching) return from.handle(header, payload);
    this.from = from;
    this.header = header;
    this.payload = payload;
    this.dispatch();
  }

  /** Runs a task after the current frame, or else once the caller has returned. */
  soon(task: () => void): void {
    this.queue.addOneshot(this, runTask, task);
    if (this.scheduled) return;
    this.scheduled = true;
    void Promise.resolve().then(() => {
      this.scheduled = false;
      this.dispatch();
    });
  }

  /** Looks at the sockets without the event loop. Gives the work done since it was last called. */
  progress(): number {
    this.polling = !this.queue.dispatching;
    this.dispatch();
    const { work } = this;
    this.work = 0;
    if (work === 0) this.checkForHang();
    else if (this.spin) this.spin.calls = 0;
    return work;
  }

  private dispatch(): void {
    const work = this.queue.dispatch();
    this.work += work;
  }

  private static serveNetwork(engine: ProgressEngine): number {
    const { from, header, payload } = engine;
    if (from === undefined || header === undefined) return engine.polling ? engine.poll() : 0;
    engine.from = undefined;
    engine.payload = NO_PAYLOAD;
    from.handle(header, payload);
    return 1;
  }

  private poll(): number {
    this.polling = false;
    return [...this.connections.values()].filter(({ link }) => link.channel?.poll()).length;
  }

  private checkForHang(): void {
    if (this.spin === undefined) {
      this.spin = { since: performance.now(), calls: 0 };
      setTimeout(() => (this.spin = undefined)).unref?.();
    }
    if (++this.spin.calls < HANG_CALLS || performance.now() - this.spin.since < HANG_MS) return;
    this.spin.calls = 0;
    throw new UsageError(
      "a loop on progress never lets the network run; await the request, or the worker's wait",
    );
  }
}

function runTask(task: () => void): number {
  runUserCallback(task);
  return 1;
}
