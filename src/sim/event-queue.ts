const END = -1;
const MAX_OPEN_INSTANTS = 1 << 16;

/**
 * Events, each a number, in order of time. In a collective thousands fall on the same instant.
 * They share one entry of the heap, as a list, which keeps an event's cost nearly constant.
 */
export class EventQueue {
  private size = 0;
  /** A binary heap of instants: each one's time, and the first cell of its list. */
  private readonly times: Float64Array;
  private readonly firsts: Int32Array;
  /** The lists' cells. Freed ones are used first, which keeps them in the processor's cache. */
  private readonly events: Int32Array;
  private readonly following: Int32Array;
  private freeCell = END;
  private unusedCell = 0;
  /** The last cell of the instants that may still be added to. */
  private readonly lastAt = new Map<number, number>();

  constructor(capacity: number) {
    this.times = new Float64Array(capacity);
    this.firsts = new Int32Array(capacity);
    this.events = new Int32Array(capacity);
    this.following = new Int32Array(capacity);
  }

  add(event: number, time: number): void {
    const cell = this.freeCell === END ? this.unusedCell++ : this.freeCell;
    if (cell === this.freeCell) this.freeCell = this.following[cell];
    this.events[cell] = event;
    this.following[cell] = END;
    const last = this.lastAt.get(time);
    if (last === undefined) this.addInstant(time, cell);
    else this.following[last] = cell;
    this.lastAt.set(time, cell);
  }

  /** Hands over every event, also those that `handle` adds, until none is left. */
  drain(handle: (event: number, time: number) => void): void {
    while (this.size > 0) {
      const time = this.times[0];
      let cell = this.firsts[0];
      this.removeEarliest();
      this.lastAt.delete(time);
      while (cell !== END) {
        const next = this.following[cell];
        this.following[cell] = this.freeCell;
        this.freeCell = cell;
        handle(this.events[cell], time);
        cell = next;
      }
    }
  }

  private addInstant(time: number, first: number): void {
    if (this.lastAt.size === MAX_OPEN_INSTANTS) this.lastAt.clear();
    let hole = this.size++;
    while (hole > 0 && this.times[(hole - 1) >> 1] > time) {
      hole = this.move((hole - 1) >> 1, hole);
    }
    this.times[hole] = time;
    this.firsts[hole] = first;
  }

  private removeEarliest(): void {
    const { times } = this;
    const last = --this.size;
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && times[child + 1] < times[child]) child++;
      if (times[child] >= times[last]) break;
      hole = this.move(child, hole);
    }
    this.move(last, hole);
  }

  /** Gives the place that the entry has left. */
  private move(from: number, to: number): number {
    this.times[to] = this.times[from];
    this.firsts[to] = this.firsts[from];
    return from;
  }
}
