import { UsageError } from '../../ucs/errors.js';
import { afterTurn } from '../../ucs/event-loop.js';
import type { Worker } from '../worker.js';

/** So many idle calls of `progress`, for so long and with no turn of the event loop, are a spin. */
const SPIN_CALLS = 20_000;
const SPIN_MS = 250;
/** A spin that might yet end gets this long. */
const PATIENCE_MS = 5000;
const CALLS_PER_LOOK = 1000;

const REMEDY = 'await the request, or put `await new Promise((go) => setTimeout(go))` in the loop';

/** Tells a loop on `progress` when it waits for something that only the event loop can do. */
export class SpinWatch {
  private calls = 0;
  private since = 0;
  private watchingForTurn = false;
  private warned = false;

  constructor(private readonly worker: Worker) {}

  progressed(work: number): void {
    if (work > 0) this.calls = 0;
    else if (++this.calls % CALLS_PER_LOOK === 0) this.look();
  }

  private look(): void {
    const now = performance.now();
    if (this.calls === CALLS_PER_LOOK) this.since = now;
    if (!this.watchingForTurn) {
      this.watchingForTurn = true;
      afterTurn(() => {
        this.watchingForTurn = false;
        this.calls = 0;
      });
    }
    // Its timer cannot run. What it finds is work for the next call.
    if (this.worker.keepalive.checkIfDue()) return;
    const idleMs = now - this.since;
    if (this.calls < SPIN_CALLS || idleMs < SPIN_MS) return;
    const obstacle = this.obstacle(idleMs);
    if (obstacle) {
      this.calls = 0;
      throw new UsageError(`a loop on progress cannot ${obstacle}; ${REMEDY}`);
    }
    if (idleMs >= PATIENCE_MS) this.warnOfCallers();
  }

  /** Undefined while another process may still end the wait. */
  private obstacle(idleMs: number): string | undefined {
    const { connections, progressEngine, transport } = this.worker;
    if (progressEngine.busy) return 'run inside a callback';
    const links = [...connections.keys()];
    const open = links.filter(({ channel }) => channel !== undefined);
    if (open.length === 0 || links.some(({ held }) => held.size > 0)) {
      return 'make or accept a connection, which needs the event loop';
    }
    const polled = open.filter(({ channel }) => channel?.pollable);
    if (polled.some(({ local }) => !local)) return undefined;
    if (polled.length < open.length) {
      const how = transport.name === 'ws' ? 'a WebSocket' : 'a socket without direct I/O';
      return `read ${how}, which needs the event loop`;
    }
    return idleMs < PATIENCE_MS ? undefined : "run the peer's worker, which is in this process";
  }

  private warnOfCallers(): void {
    const { connections, listeners, context } = this.worker;
    const connecting = [...connections.keys()].some(({ channel }) => channel === undefined);
    if (this.warned || !(connecting || listeners.some(({ closed }) => !closed))) return;
    this.warned = true;
    const problem = 'a loop on progress cannot make or accept a connection';
    context.logger.log('warn', `${problem}; if that is what it waits for, ${REMEDY}`);
  }
}
