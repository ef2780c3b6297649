import type { Header } from '../../transport/frame.js';
import { CallbackQueue } from '../../ucs/callback-queue.js';
import { runUserCallback } from '../../ucs/user-callback.js';
import type { Connection } from '../wire/connection.js';
import type { FrameHandler } from '../wire/protocol.js';

/**
 * A worker's progress is a dispatch of its callback queue. Polling the network is the one fast
 * callback, and work that was put off is a one-shot. Nobody has to call it: a frame is handled as
 * it arrives, and putting work off starts a dispatch.
 */
export class ProgressEngine {
  private readonly queue = new CallbackQueue();
  private polling = false;
  private handling = false;
  /** Whether a one-shot waits, and whether a dispatch is on its way for it. */
  private due = false;
  private scheduled = false;
  /** What was done since `progress` last reported. */
  private work = 0;

  constructor(private readonly connections: ReadonlyMap<unknown, Connection>) {
    this.queue.add(() => (this.polling ? this.poll() : 0), undefined);
  }

  /** Whether the caller is one of the worker's own callbacks. */
  get busy(): boolean {
    return this.handling || this.queue.dispatching;
  }

  handle(handler: FrameHandler, from: Connection, header: Header, payload: Uint8Array): void {
    const nested = this.handling;
    this.handling = true;
    try {
      handler.receive(from, header, payload);
    } finally {
      this.handling = nested;
    }
    this.work++;
    if (this.due) this.dispatch();
  }

  /** Runs a task after the current frame, or else once the caller has returned. */
  soon(task: () => void): void {
    this.queue.addOneshot(this, runTask, task);
    this.due = true;
    if (this.scheduled) return;
    this.scheduled = true;
    void Promise.resolve().then(() => {
      this.scheduled = false;
      this.dispatch();
    });
  }

  /** Serves the sockets without the event loop. Gives the work done since it was last called. */
  progress(): number {
    this.polling = !this.busy;
    this.dispatch();
    const { work } = this;
    this.work = 0;
    return work;
  }

  private dispatch(): void {
    if (this.busy) return;
    this.due = false;
    const work = this.queue.dispatch();
    this.work += work;
  }

  /** Frames count as they are handled, and bytes that make no whole frame count for one. */
  private poll(): number {
    const { work } = this;
    let moved = false;
    this.polling = false;
    for (const { link } of this.connections.values()) if (link.channel?.poll()) moved = true;
    return Number(moved && this.work === work);
  }
}

function runTask(task: () => void): number {
  runUserCallback(task);
  return 1;
}
