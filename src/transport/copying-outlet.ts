import type { Outlet } from './outbox.js';

export const MAX_PIECE_BYTES = 256 * 1024;

/** A socket that keeps what it is given until it has gone, so it must not get the user's bytes. */
export interface BufferingSocket {
  write(piece: Uint8Array<ArrayBuffer>): void;
  /** Whether a piece is still in this process, or the socket can send no more. */
  readonly holding: boolean;
}

/** Feeds such a socket copies, for as long as it passes each on at once. */
export class CopyingOutlet implements Outlet {
  constructor(private readonly socket: BufferingSocket) {}

  get holding(): boolean {
    return this.socket.holding;
  }

  write(head: Uint8Array, length: number, tail: Uint8Array): number {
    let taken = 0;
    // A header goes by itself, since a WebSocket shows nothing of a message that is cut short.
    for (const part of [head.subarray(0, length), tail]) {
      for (let at = 0; at < part.length; at += MAX_PIECE_BYTES) {
        if (this.holding) return taken;
        const piece = new Uint8Array(part.subarray(at, at + MAX_PIECE_BYTES));
        taken += piece.length;
        this.socket.write(piece);
      }
    }
    return taken;
  }
}
