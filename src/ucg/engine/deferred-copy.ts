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
    for (const part of this.owed) {
      if (!overlap(part, region)) continue;
      const start = Math.max(part.offset, region.offset);
      const common = new Region(part.memory, start, Math.min(endOf(part), endOf(region)) - start);
      if (common.count === region.count) return this.sourceOf(region);
      this.perform(copy(this.sourceOf(common), common));
      this.overwritten(common);
    }
    return region;
  }

  overwritten(region: Region): void {
    if (this.owed.length === 0 || region.memory !== this.whole.into.memory) return;
    const stillOwed: Region[] = [];
    for (const part of this.owed) {
      if (!overlap(part, region)) {
        stillOwed.push(part);
        continue;
      }
      if (part.offset < region.offset) stillOwed.push(part.slice(0, region.offset - part.offset));
      if (endOf(region) < endOf(part)) stillOwed.push(part.slice(endOf(region) - part.offset));
    }
    this.owed = stillOwed;
  }

  finish(): void {
    for (const part of this.owed) this.perform(copy(this.sourceOf(part), part));
  }

  private sourceOf({ offset, count }: Region): Region {
    const start = offset - this.whole.into.offset;
    return this.whole.from.slice(start, start + count);
  }
}

function endOf({ offset, count }: Region): number {
  return offset + count;
}

function overlap(a: Region, b: Region): boolean {
  return a.memory === b.memory && Math.max(a.offset, b.offset) < Math.min(endOf(a), endOf(b));
}
