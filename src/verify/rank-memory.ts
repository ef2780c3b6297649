import { INPUT, OUTPUT, type RankProgram } from '../ucg/program.js';
import type { Region } from '../ucg/region.js';
import type { Copy, Reduce } from '../ucg/steps.js';
import { clip, GAP, holdsData, SymbolicBuffer, UNSET, type DataRun, type Run } from './buffer.js';
import type { Contract, Span } from './contract.js';
import { fail, type Place } from './finding.js';
import type { Algebra } from './value.js';
import { describeRegion } from './words.js';

/** One rank's buffers. Every access is checked, and blamed on the step that the rank is at. */
export class RankMemory {
  private readonly buffers: SymbolicBuffer[];

  constructor(
    private readonly program: RankProgram,
    { given, givenInOutput, promised }: Contract,
    private readonly algebra: Algebra,
    private readonly at: Place,
  ) {
    const { memories, setup, rank } = program;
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
    if (setup) {
      const { from, into } = setup;
      this.buffer(into.memory.index).write(into.offset, this.peek(from), undefined);
    }
  }

  /** The buffer with this `Memory.index`. */
  buffer(index: number): SymbolicBuffer {
    return (this.buffers[index] ??= new SymbolicBuffer(this.program.memories[index].count));
  }

  read(region: Region): DataRun[] {
    const runs = this.peek(region);
    if (runs.every(holdsData)) return runs;
    const element = runs.find((run) => !holdsData(run))?.offset;
    const problem = `reads ${describeRegion(region)}, but element ${element} there was never set`;
    fail('unset-read', this.at, `rank ${this.at.rank} ${problem}`);
  }

  checkWritable(region: Region): void {
    const { kind } = region.memory;
    if (kind === 'scratch' || region.count === 0) return;
    const gap = this.peek(region).find(({ value }) => value === GAP);
    if (kind === 'output' && gap === undefined) return;
    const problem = gap
      ? `element ${gap.offset} there lies between the blocks`
      : "that is the caller's send buffer";
    const deed = `rank ${this.at.rank} writes to ${describeRegion(region)}`;
    fail('forbidden-write', this.at, `${deed}, but ${problem}`);
  }

  write({ memory, offset }: Region, runs: readonly Run[]): void {
    this.buffer(memory.index).write(offset, runs, this.at.step);
  }

  copy({ from, into }: Copy): void {
    this.checkWritable(into);
    this.write(into, this.read(from));
  }

  reduce({ left, right, into }: Reduce): void {
    this.checkWritable(into);
    const [lefts, rights] = [this.read(left), this.read(right)];
    const results: Run[] = [];
    // Each result ends where the next run of either operand begins.
    for (let done = 0, l = 0, r = 0; done < into.count;) {
      const a = clip(lefts[l], left.offset + done, Infinity);
      const b = clip(rights[r], right.offset + done, Infinity);
      const count = Math.min(a.count, b.count);
      const value =
        a.element === b.element
          ? this.algebra.combine(a.value, b.value, this.at)
          : this.algebra.mix(a.value, b.value, [a.element, b.element], this.at);
      results.push({ offset: done, count, value, element: a.element, step: undefined });
      done += count;
      if (count === a.count) l++;
      if (count === b.count) r++;
    }
    this.write(into, results);
  }

  private peek({ memory, offset, count }: Region): Run[] {
    return this.buffer(memory.index).read(offset, count);
  }
}
