import { Header, NO_PAYLOAD } from '../../transport/frame.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { repeatInBackground, type Timer } from '../../ucs/timers.js';
import type { Connection } from './connection.js';
import { FrameKind, type FrameHandlers } from './protocol.js';
import type { Worker } from '../worker.js';

const SILENT_ROUNDS = 3;

interface Watch {
  heard: number;
  silentRounds: number;
}

/** Pings quiet peers of endpoints in peer mode, and ends the connections that stay silent. */
export class Keepalive {
  private readonly watches = new Map<Connection, Watch>();
  private timer: Timer | undefined = undefined;
  private checkedAt = 0;

  constructor(private readonly worker: Worker) {}

  watch(connection: Connection): void {
    connection.watched = true;
    const interval = this.worker.context.config.keepaliveInterval;
    if (interval === 0 || interval === Infinity || this.watches.has(connection)) return;
    this.watches.set(connection, { heard: 0, silentRounds: 0 });
    if (this.timer === undefined) this.start(interval);
  }

  forget(connection: Connection): void {
    this.watches.delete(connection);
    if (this.watches.size === 0) this.stop();
  }

  /** For a program that gives the timer no chance. False if no check was due. */
  checkIfDue(): boolean {
    const interval = this.worker.context.config.keepaliveInterval;
    if (this.timer === undefined || performance.now() - this.checkedAt < interval) return false;
    this.start(interval);
    this.check(interval);
    return true;
  }

  private start(interval: number): void {
    const round = (): void => this.worker.progressEngine.soon(() => this.check(interval));
    this.stop();
    this.timer = repeatInBackground(round, interval);
    this.checkedAt = performance.now();
  }

  private stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private check(interval: number): void {
    this.checkedAt = performance.now();
    for (const [connection, watch] of this.watches) {
      const { link, endpoints } = connection;
      if (![...endpoints.values()].some(({ errorMode }) => errorMode === 'peer')) {
        this.forget(connection);
        continue;
      }
      const heard = link.channel?.bytesReceived ?? 0;
      watch.silentRounds = heard === watch.heard ? watch.silentRounds + 1 : 0;
      watch.heard = heard;
      if (watch.silentRounds === 1) link.send(new Header(FrameKind.PING), NO_PAYLOAD);
      if (watch.silentRounds < SILENT_ROUNDS) continue;
      const problem = `the peer has been silent for ${SILENT_ROUNDS * interval} ms`;
      link.closed(new UcxError(Status.ENDPOINT_TIMEOUT, `${problem}; see UCX_KEEPALIVE_INTERVAL`));
    }
  }
}

export const keepaliveHandlers: FrameHandlers = {
  [FrameKind.PING]: {
    events: 0,
    receive: (connection) => connection.reply(new Header(FrameKind.PONG)),
  },
  // Its bytes have already been counted.
  [FrameKind.PONG]: { events: 0, receive: () => undefined },
};
