import { MinHeap } from './min-heap.js';

const END = -1;
const MAX_OPEN_INSTANTS = 1 << 16;

/** An event is one 32-bit integer: its subject, then this many bits for its kind. */
const KIND_BITS = 3;

/** The subject is a number of the handler's choosing, such as a message's. */
type Handler = (subject: number, nowUs: number) => void;

/**
 * Events in order of time, and on a tie in the order added. In a collective thousands fall on the
 * same instant. They share one entry of the heap, as a list, which keeps their cost nearly constant.
 */
export class EventQueue {
  /** The time of the event that was handled last. */
  nowUs = 0;
  private readonly handlers: Handler[] = [];
  /** The first cell of each instant's list. */
  private readonly instants = new MinHeap<number>();
  /** The last cell of the instants that may still be added to. */
  private readonly lastAt = new Map<number, number>();
  /** A cell is an event and the next cell. Freed ones are used first, while they are in the cache. */
  private cells = new Int32Array(256);
  private freeCell = END;
  private unusedCell = 0;
  /** What is left of the present instant. */
  private dueCell = END;

  /** Infinity when no event is left. */
  get nextUs(): number {
    return this.dueCell === END ? this.instants.leastKey : this.nowUs;
  }

  /** Makes a kind of event, for `add`. */
  kindFor(handler: Handler): number {
    if (this.handlers.length === 1 << KIND_BITS) throw new Error('too many kinds of event');
    return this.handlers.push(handler) - 1;
  }

  add(kind: number, subject: number, timeUs: number): void {
    const cell = this.newCell();
    this.cells[cell] = (subject << KIND_BITS) | kind;
    this.cells[cell + 1] = END;
    const last = this.lastAt.get(timeUs);
    if (last === undefined) {
      if (this.lastAt.size === MAX_OPEN_INSTANTS) this.lastAt.clear();
      this.instants.add(timeUs, cell);
    } else {
      this.cells[last + 1] = cell;
    }
    this.lastAt.set(timeUs, cell);
  }

  /** Handles the earliest event. False if there is none. */
  step(): boolean {
    if (this.dueCell === END) {
      if (this.instants.size === 0) return false;
      this.nowUs = this.instants.leastKey;
      this.dueCell = this.instants.takeLeast();
      this.lastAt.delete(this.nowUs);
    }
    const { cells, dueCell: cell } = this;
    const event = cells[cell];
    this.dueCell = cells[cell + 1];
    cells[cell + 1] = this.freeCell;
    this.freeCell = cell;
    this.handlers[event & ((1 << KIND_BITS) - 1)](event >> KIND_BITS, this.nowUs);
    return true;
  }

  private newCell(): number {
    const { freeCell, cells } = this;
    if (freeCell !== END) {
      this.freeCell = cells[freeCell + 1];
      return freeCell;
    }
    if (this.unusedCell === cells.length) {
      this.cells = new Int32Array(2 * cells.length);
      this.cells.set(cells);
    }
    return (this.unusedCell += 2) - 2;
  }
}
