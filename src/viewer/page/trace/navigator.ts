import { firstWhere, type TraceModel } from './model.js';
import type { Window } from './timeline-layout.js';

const NARROWEST_WINDOW_NS = 1000;

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** Where the user is in a trace. At its end, or zoomed out, they stay so as a live trace grows. */
export class Navigator {
  private zoomed: Window | undefined;
  private pinned: number | undefined;

  constructor(public model: TraceModel) {}

  /** It is the same object until the view moves. */
  get window(): Window | undefined {
    return this.zoomed;
  }

  get shown(): Window {
    return this.zoomed ?? { from: this.model.start, to: this.model.end };
  }

  get cursor(): number {
    return this.pinned ?? this.model.end;
  }

  /** The view follows if the cursor would leave it. */
  moveTo(time: number): void {
    const { start, end } = this.model;
    this.pinned = time >= end ? undefined : Math.max(time, start);
    const { from, to } = this.shown;
    if (this.cursor < from || this.cursor > to) this.show(this.cursor - (to - from) / 2, to - from);
  }

  show(from: number, wanted: number): void {
    const { start, end } = this.model;
    const length = Math.max(wanted, NARROWEST_WINDOW_NS);
    const first = clamp(from, start, end - length);
    this.zoomed = length >= end - start ? undefined : { from: first, to: first + length };
  }

  /** A factor above 1 zooms in. The time `around` stays where it is on the screen. */
  zoom(factor: number, around = this.cursor): void {
    const { from, to } = this.shown;
    const fixed = around < from || around > to ? (from + to) / 2 : around;
    const scale = Math.max(1 / factor, NARROWEST_WINDOW_NS / (to - from));
    this.show(fixed - (fixed - from) * scale, (to - from) * scale);
  }

  fit(): void {
    this.zoomed = undefined;
  }

  /** Goes to the next or the previous moment at which a message leaves or arrives. */
  step(direction: 1 | -1): void {
    const { moments } = this.model;
    const index = this.neighbour(moments.length, (i) => moments[i], direction);
    this.moveTo(moments[index] ?? direction * Infinity);
  }

  /** Fills the view with rank 0's next or previous collective, as all the ranks in it saw it. */
  stepCollective(direction: 1 | -1): void {
    const { rows, end: last } = this.model;
    const calls = rows[0].collective.items;
    const wraps = direction === 1 && this.pinned === undefined;
    const call = calls[wraps ? 0 : this.neighbour(calls.length, (i) => calls[i].start, direction)];
    if (call === undefined) return;
    const index = calls.indexOf(call);
    const alike = rows
      .map(({ collective }) => collective.items[index])
      .filter((other) => other?.name === call.name);
    const from = Math.min(...alike.map(({ start }) => start));
    const length = Math.max(...alike.map(({ end = last }) => end)) - from;
    this.show(from - 0.03 * length, 1.06 * length);
    this.moveTo(call.start);
  }

  private neighbour(length: number, timeOf: (index: number) => number, direction: 1 | -1): number {
    return direction === 1
      ? firstWhere(length, (i) => timeOf(i) > this.cursor)
      : firstWhere(length, (i) => timeOf(i) >= this.cursor) - 1;
  }
}
