import { indexAt } from './ranges.js';
import type { Value } from './value.js';

/** Nothing has been written here yet. */
export const UNSET = 'unset';
/** A part of the caller's receive buffer that lies between the blocks. */
export const GAP = 'gap';

/** Neighboring elements with one history. */
export interface Run {
  readonly offset: number;
  readonly count: number;
  readonly value: Value | typeof UNSET | typeof GAP;
  /** Which element of the contributions the first one stems from; the rest follow in order. */
  readonly element: number;
  /** The step that wrote them; undefined if they have been there from the start. */
  readonly step: number | undefined;
}

/** A run that holds data. */
export interface DataRun extends Run {
  readonly value: Value;
}

export function holdsData(run: Run): run is DataRun {
  return typeof run.value !== 'string';
}

/** The part of a run that lies between two offsets of its buffer. */
export function clip<R extends Run>(run: R, from: number, to: number): R {
  const offset = Math.max(from, run.offset);
  const count = Math.min(to, run.offset + run.count) - offset;
  if (count === run.count) return run;
  const element = run.element + offset - run.offset;
  return { offset, count, value: run.value, element, step: run.step } as R;
}

/** A buffer of symbols. It keeps runs, not elements, so a long buffer costs no more than a short. */
export class SymbolicBuffer {
  /** In order, and covering the whole buffer. A run never changes, but this list does. */
  readonly runs: Run[];

  constructor(count: number, value: Run['value'] = UNSET) {
    this.runs = count > 0 ? [{ offset: 0, count, value, element: 0, step: undefined }] : [];
  }

  read(offset: number, count: number): Run[] {
    if (count === 0) return [];
    const end = offset + count;
    let index = indexAt(this.runs, offset);
    const found = [clip(this.runs[index], offset, end)];
    while (++index < this.runs.length && this.runs[index].offset < end) {
      found.push(clip(this.runs[index], offset, end));
    }
    return found;
  }

  /** Lays the runs end to end from `offset`. Those that continue each other become one. */
  write(offset: number, runs: readonly Run[], step: number | undefined): void {
    for (let index = 0; index < runs.length;) {
      const { value, element } = runs[index];
      let count = 0;
      for (; index < runs.length; index++) {
        if (runs[index].value !== value || runs[index].element !== element + count) break;
        count += runs[index].count;
      }
      this.put({ offset, count, value, element, step });
      offset += count;
    }
  }

  put(run: Run): void {
    if (run.count === 0) return;
    const first = this.splitAt(run.offset);
    const end =
      this.runs[first].count === run.count ? first + 1 : this.splitAt(run.offset + run.count);
    if (end === first + 1) this.runs[first] = run;
    else this.runs.splice(first, end - first, run);
  }

  /** Makes a run start at `offset`, and gives its index. */
  private splitAt(offset: number): number {
    const index = indexAt(this.runs, offset);
    const run = this.runs[index];
    if (offset === run.offset) return index;
    if (offset < run.offset + run.count) {
      this.runs[index] = clip(run, 0, offset);
      const rest = clip(run, offset, run.offset + run.count);
      if (index + 1 === this.runs.length) this.runs.push(rest);
      else this.runs.splice(index + 1, 0, rest);
    }
    return index + 1;
  }
}
