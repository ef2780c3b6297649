import { createServer, type Socket } from 'node:net';
import { listenOn } from '../../../transport/tcp/tcp-transport.js';
import { onJsonLines, sendJsonLine } from '../lines.js';
import type { Invitation } from './meeting-place.js';
import type { Member } from './member.js';

export type ToHub =
  | { readonly type: 'join'; readonly key: string; readonly rank: number; readonly member: Member }
  | { readonly type: 'finalize' }
  | { readonly type: 'abort'; readonly status: number };

export type FromHub =
  | { readonly type: 'refusal'; readonly reason: string }
  | { readonly type: 'welcome' }
  | { readonly type: 'start'; readonly members: readonly Member[] }
  | { readonly type: 'finish' }
  | { readonly type: 'failure'; readonly status: number; readonly cause: string };

/** Far more than a join needs. Whoever sends it without joining is a stranger. */
const STRANGER_BYTES = 1 << 16;
export const KEEP_ALIVE_MS = 10_000;

/**
 * Runs inside rank 0, and does what a launcher would: it collects the ranks' addresses, and tells
 * every rank when one is lost. Each rank keeps a connection to it until the job ends.
 */
export class Hub {
  private readonly members: Member[] = [];
  private readonly sockets = new Map<number, Socket>();
  private readonly finalizing = new Set<number>();
  private ended = false;
  private readonly server = createServer(
    { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS },
    (socket) => this.admit(socket),
  ).unref();

  constructor(
    private readonly size: number,
    private readonly key: string,
  ) {}

  async listen(wanted: Invitation): Promise<Invitation> {
    return { ...wanted, ...(await listenOn(this.server, wanted)) };
  }

  missingRanks(): number[] {
    return [...Array(this.size).keys()].filter((rank) => !this.sockets.has(rank));
  }

  private admit(socket: Socket): void {
    let rank: number | undefined;
    socket.unref().on('error', () => undefined);
    socket.on('data', () => {
      if (rank === undefined && socket.bytesRead > STRANGER_BYTES) socket.destroy();
    });
    socket.on('close', () => {
      if (rank !== undefined) this.fail(rank, 1, 'ended before finalize() was done');
    });
    onJsonLines<ToHub>(socket, (message) => {
      if (rank === undefined) rank = this.join(socket, message);
      else if (message.type === 'finalize') this.finalize(rank);
      else if (message.type === 'abort') {
        this.fail(rank, message.status, `called abort(${message.status})`);
      }
    });
  }

  /** Gives the rank, if it is let in. */
  private join(socket: Socket, message: ToHub): number | undefined {
    const refuse = (reason: string): undefined => {
      sendJsonLine<FromHub>(socket, { type: 'refusal', reason });
      socket.end();
    };
    if (message.type !== 'join' || message.key !== this.key) {
      return refuse('it belongs to another job, or has another UCX_JOB_TOKEN');
    }
    const { rank, member } = message;
    if (this.sockets.has(rank) || !(rank >= 0 && rank < this.size)) {
      return refuse(`it expects no further rank ${rank}`);
    }
    this.sockets.set(rank, socket);
    this.members[rank] = member;
    sendJsonLine<FromHub>(socket, { type: 'welcome' });
    if (this.sockets.size === this.size) {
      this.server.close();
      this.broadcast({ type: 'start', members: this.members });
    }
    return rank;
  }

  private finalize(rank: number): void {
    if (this.finalizing.add(rank).size === this.size) this.end({ type: 'finish' });
  }

  private fail(rank: number, status: number, cause: string): void {
    this.end({
      type: 'failure',
      status,
      cause: `rank ${rank} on ${this.members[rank].host} ${cause}`,
    });
  }

  private end(message: FromHub): void {
    if (!this.ended) this.broadcast(message);
    this.ended = true;
  }

  private broadcast(message: FromHub): void {
    for (const socket of this.sockets.values()) sendJsonLine(socket, message);
  }
}
