/** One step of a hash. */
export function mix(hash: number, number: number): number {
  const product = Math.imul(Math.imul(hash, 0x9e3779b1) + number + 1, 0x2c1b3c6d);
  const mixed = Math.imul(product ^ (product >>> 15), 0x85ebca6b);
  return (mixed ^ (mixed >>> 13)) >>> 0;
}

/** A fixed, well-mixed function of some whole numbers. */
export function scramble(...numbers: number[]): number {
  return numbers.reduce(mix, 0);
}

/** Chance that repeats: the same seed gives the same draws, so a verdict never changes. */
export class Dice {
  private throws = 0;
  private readonly decks = new Map<string, number[]>();

  constructor(private readonly seed: number) {}

  /** From 0 up to but not including 1. */
  fraction(): number {
    return mix(mix(this.seed, this.throws++), 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  pick<T>(values: readonly T[]): T {
    return values[this.below(values.length)];
  }

  /** As `pick`, but as from a deck of cards: every value comes up before any comes again. */
  deal<T>(deck: string, values: readonly T[]): T {
    let left = this.decks.get(deck);
    if (!left?.length) this.decks.set(deck, (left = this.order(values.length)));
    return values[(left.pop() as number) % values.length];
  }

  /** The numbers below `length`, shuffled. */
  order(length: number): number[] {
    const order: number[] = [];
    for (let next = 0; next < length; next++) {
      const place = this.below(next + 1);
      order.push(order[place]);
      order[place] = next;
    }
    return order;
  }
}
