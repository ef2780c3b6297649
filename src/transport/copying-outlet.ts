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
    const total = length + tail.length;
    let taken = 0;
    while (taken < total && !this.holding) {
      const piece = new Uint8Array(Math.min(total - taken, MAX_PIECE_BYTES));
      const fromHead = head.subarray(taken, length);
      const start = Math.max(0, taken - length);
      piece.set(fromHead);
      piece.set(tail.subarray(start, start + piece.length - fromHead.length), fromHead.length);
      taken += piece.length;
      this.socket.write(piece);
    }
    return taken;
  }
}
