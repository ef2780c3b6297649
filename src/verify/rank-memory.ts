import { INPUT, OUTPUT, type RankProgram } from '../ucg/program.js';
import type { Region } from '../ucg/region.js';
import type { Copy, Reduce } from '../ucg/steps.js';
import { clip, GAP, holdsData, SymbolicBuffer, UNSET, type DataRun, type Run } from './buffer.js';
import type { Contract, Span } from './contract.js';
import { fail, type Place } from './finding.js';
import { endOf } from './ranges.js';
import type { Algebra } from './value.js';
import { describeRegion } from './words.js';

/** One rank's buffers. Every access is checked, and blamed on the step that makes it. */
export class RankMemory {
  private readonly buffers: SymbolicBuffer[];
  private readonly holdsResult: boolean;
  private readonly hasGaps: boolean;

  constructor(
    private readonly program: RankProgram,
    { given, givenInOutput, promised }: Contract,
    private readonly algebra: Algebra,
  ) {
    const { memories, setup, rank } = program;
    this.holdsResult = promised.length > 0;
    this.buffers = [
      new SymbolicBuffer(memories[INPUT].count),
      new SymbolicBuffer(memories[OUTPUT].count, GAP),
    ];
    const fill = (index: number, { offset, count }: Span, value: Run['value']): void =>
      this.buffers[index].put({ offset, count, value, element: 0, step: undefined });
    for (const span of promised) fill(OUTPUT, span, UNSET);
    for (const span of given) {
      fill(givenInOutput ? OUTPUT : INPUT, span, algebra.contribution(rank, span.addressee));
    }
    this.hasGaps = this.buffers[OUTPUT].runs.some(({ value }) => value === GAP);
    if (setup) {
      const { from, into } = setup;
      this.buffer(into.memory.index).write(into.offset, this.peek(from), undefined);
    }
  }

  /** The buffer with this `Memory.index`. */
  buffer(index: number): SymbolicBuffer {
    return (this.buffers[index] ??= new SymbolicBuffer(this.program.memories[index].count));
  }

  /** Unset data, such as padding, may be moved about. It is a fault only if it reaches a result. */
  read(region: Region, at: Place): DataRun[] {
    const runs = this.peek(region);
    if (runs.every(holdsData)) return runs;
    return runs.map((run) => {
      if (holdsData(run)) return run;
      const problem = `reads ${describeRegion(region)}, but element ${run.offset} there was never set`;
      return { ...run, value: this.algebra.garbage(at, `rank ${at.rank} ${problem}`) };
    });
  }

  checkWritable(region: Region, at: Place): void {
    const { kind } = region.memory;
    if (kind === 'scratch' || region.count === 0 || (kind === 'output' && !this.hasGaps)) return;
    const gap = this.peek(region).find(({ value }) => value === GAP);
    if (kind === 'output' && gap === undefined) return;
    const problem = gap
      ? `element ${gap.offset} there lies ${this.holdsResult ? 'between the blocks' : 'outside any result'}`
      : "that is the caller's send buffer";
    const deed = `rank ${at.rank} writes to ${describeRegion(region)}`;
    fail('forbidden-write', at, `${deed}, but ${problem}`);
  }

  write({ memory, offset }: Region, runs: readonly Run[], at: Place): void {
    this.buffer(memory.index).write(offset, runs, at.step);
  }

  copy({ from, into }: Copy, at: Place): void {
    this.checkWritable(into, at);
    this.write(into, this.read(from, at), at);
  }

  reduce({ left, right, into }: Reduce, at: Place): void {
    this.checkWritable(into, at);
    const lefts = this.read(left, at);
    const rights = this.read(right, at);
    const results: Run[] = [];
    // Each result ends where the next run of either operand begins.
    for (let done = 0, l = 0, r = 0; done < into.count;) {
      const a = clip(lefts[l], left.offset + done, endOf(left));
      const b = clip(rights[r], right.offset + done, endOf(right));
      const count = Math.min(a.count, b.count);
      const value =
        a.element === b.element
          ? this.algebra.combine(a.value, b.value, at)
          : this.algebra.mix(a.value, b.value, [a.element, b.element], at);
      results.push({ offset: done, count, value, element: a.element, step: undefined });
      done += count;
      if (count === a.count) l++;
      if (count === b.count) r++;
    }
    this.write(into, results, at);
  }

  peek({ memory, offset, count }: Region): Run[] {
    return this.buffer(memory.index).read(offset, count);
  }
}
