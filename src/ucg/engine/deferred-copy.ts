import { Region } from '../region.js';
import { copy, type Copy } from '../steps.js';

/**
 * A copy that is made only as far as it turns out to be needed. An allreduce starts by copying
 * its input to its output, yet mostly reads each part once and then overwrites it; those reads can
 * come from the input. The source must not change meanwhile.
 */
export class DeferredCopy {
  /** The parts of the target that are still owed their contents. */
  private owed: Region[];

  constructor(
    private readonly whole: Copy,
    private readonly perform: (part: Copy) => void,
  ) {
    this.owed = [whole.into];
  }

  /** Where the contents of `region` are to be found. */
  forReading(region: Region): Region {
    const overlaps = this.overlapsWith(region);
    if (overlaps.length === 1 && overlaps[0].count === region.count) return this.sourceOf(region);
    for (const part of overlaps) this.perform(copy(this.sourceOf(part), part));
    this.overwritten(region);
    return region;
  }

  overwritten(region: Region): void {
    if (region.memory !== this.whole.into.memory || region.count === 0) return;
    const { memory, offset, count } = region;
    this.owed = this.owed.flatMap((part) =>
      [
        intersection(part, new Region(memory, 0, offset)),
        intersection(part, new Region(memory, offset + count, memory.count)),
      ].filter((piece) => piece.count > 0),
    );
  }

  finish(): void {
    for (const part of this.owed) this.perform(copy(this.sourceOf(part), part));
  }

  private overlapsWith(region: Region): Region[] {
    if (region.memory !== this.whole.into.memory) return [];
    return this.owed.map((part) => intersection(part, region)).filter(({ count }) => count > 0);
  }

  private sourceOf({ offset, count }: Region): Region {
    const start = offset - this.whole.into.offset;
    return this.whole.from.slice(start, start + count);
  }
}

function intersection(a: Region, b: Region): Region {
  const start = Math.max(a.offset, b.offset);
  return new Region(a.memory, start, Math.min(a.offset + a.count, b.offset + b.count) - start);
}
