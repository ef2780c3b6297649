import { Header, HEADER_BYTES, NO_PAYLOAD, PREAMBLE, writeHeader } from './frame.js';

/** A payload up to this size is copied behind its header; a longer one is written where it is. */
const COPIED_BYTES = 4096;

// Nothing stays in it after a call, so one serves every socket.
const stage = new Uint8Array(HEADER_BYTES + COPIED_BYTES);
const stageView = new DataView(stage.buffer);

/** The way out of this process. */
export interface Outlet {
  /** Takes what it can of `length` bytes of `head` and then of `tail`, and says how much. */
  write(head: Uint8Array, length: number, tail: Uint8Array): number;
  /** Whether some of what it took is still in this process. */
  readonly holding: boolean;
  /** It could not take everything, so it must see to it that the outbox is flushed later. */
  stalled?(): void;
}

interface Unsent {
  head: Uint8Array;
  tail: Uint8Array;
}

/** Writes each frame within the call, and keeps in order what the outlet has no room for. */
export class Outbox {
  /** Undefined while there is no connection. */
  outlet: Outlet | undefined = undefined;
  readonly frames = new Map<Header, Unsent>([
    [new Header(0), { head: PREAMBLE, tail: NO_PAYLOAD }],
  ]);

  /** True if the frame has left the process. */
  send(header: Header, payload: Uint8Array): boolean {
    const { outlet, frames } = this;
    if (frames.size > 0) this.flush();
    header.length = payload.length;
    writeHeader(header, stageView, 0);
    let length = HEADER_BYTES;
    let tail = payload;
    if (payload.length <= COPIED_BYTES) {
      stage.set(payload, length);
      length += payload.length;
      tail = NO_PAYLOAD;
    }
    const written = outlet && frames.size === 0 ? outlet.write(stage, length, tail) : 0;
    if (written === length + tail.length && !outlet?.holding) return true;
    const head = stage.slice(written, length);
    frames.set(header, { head, tail: tail.subarray(Math.max(0, written - length)) });
    outlet?.stalled?.();
    return false;
  }

  /** Writes what there is room for. False if nothing moved. */
  flush(): boolean {
    const { outlet, frames } = this;
    if (outlet === undefined) return false;
    let moved = false;
    for (const [header, frame] of frames) {
      const { head, tail } = frame;
      const left = head.length + tail.length;
      const written = left > 0 ? outlet.write(head, head.length, tail) : 0;
      if (written < left || outlet.holding) {
        frame.head = head.subarray(written);
        frame.tail = tail.subarray(Math.max(0, written - head.length));
        outlet.stalled?.();
        return moved || written > 0;
      }
      frames.delete(header);
      moved = true;
    }
    return moved;
  }

  /** The rest of this frame will go from a copy. */
  release(header: Header): void {
    const frame = this.frames.get(header);
    if (frame) frame.tail = new Uint8Array(frame.tail);
  }
}
