import { SymbolicBuffer, type Run } from '../../verify/buffer.js';
import type { Memory } from '../../ucg/region.js';
import type { RankRecord } from './plot.js';

export interface Held {
  readonly memory: Memory;
  /** Here a run's `step` is the round that wrote it. */
  readonly buffer: SymbolicBuffer;
}

/** One rank's buffers, round by round. Going forward costs only the writes in between. */
export class Holdings {
  private held: Held[] = [];
  private round = Infinity;
  private written = 0;

  constructor(private readonly record: RankRecord) {}

  /** Indexed by `Memory.index`, with holes for unused scratch space. Good until the next call. */
  after(round: number): readonly Held[] {
    const { buffers, writes } = this.record;
    if (round < this.round) {
      [this.held, this.written] = [[], 0];
      for (const { memory, runs } of buffers) this.put(memory, runs, 0);
    }
    for (; writes[this.written]?.round <= round; this.written++) {
      const write = writes[this.written];
      this.put(write.memory, write.runs, write.round);
    }
    this.round = round;
    return this.held;
  }

  private put(memory: Memory, runs: readonly Run[], round: number): void {
    this.held[memory.index] ??= { memory, buffer: new SymbolicBuffer(memory.count) };
    for (const run of runs) this.held[memory.index].buffer.put({ ...run, step: round });
  }
}
