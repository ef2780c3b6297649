/** One of a rank's buffers during one call. It has a size but no contents. */
export interface Memory {
  readonly kind: 'input' | 'output' | 'scratch';
  /** Its place among the rank's buffers: the input is 0, the output 1, scratch space follows. */
  readonly index: number;
  readonly count: number;
}

/**
 * A run of elements in a buffer. Algorithms handle only regions, never data, which is why one
 * definition can be run, verified, simulated and drawn.
 */
export class Region {
  /** @param overreached a region that it was sliced from and reaches outside of, for the verifier */
  constructor(
    readonly memory: Memory,
    readonly offset: number,
    readonly count: number,
    readonly overreached?: Region,
  ) {}

  /** Elements `from` up to but not including `to`, counted from the start of this region. */
  slice(from: number, to: number = this.count): Region {
    const overreached = from < 0 || to > this.count ? this : this.overreached;
    return new Region(this.memory, this.offset + from, to - from, overreached);
  }
}

export function wholeOf(memory: Memory): Region {
  return new Region(memory, 0, memory.count);
}

/** Whether the region is a whole number of elements that all lie inside its buffer. */
export function isInBounds({ memory, offset, count }: Region): boolean {
  const whole = Number.isInteger(offset) && Number.isInteger(count);
  return whole && offset >= 0 && count >= 0 && offset + count <= memory.count;
}
