import type { FindingKind, Place } from './finding.js';

/** A set of ranks, one bit each. */
export type RankSet = bigint;

export function rankSet(lowest: number, highest: number = lowest): RankSet {
  return (1n << BigInt(highest + 1)) - (1n << BigInt(lowest));
}

/** The ranks of a set, rising. */
export function ranksIn(set: RankSet): number[] {
  return [...set.toString(2)].reverse().flatMap((bit, rank) => (bit === '1' ? [rank] : []));
}

/** A bad read or combination. It is only an error if it reaches an output. */
export interface Flaw extends Place {
  readonly kind: FindingKind;
  /** Completes "element 2 on rank 1 ...". That of an `unset-read` is a sentence of its own. */
  readonly predicate: string;
}

/** What an element holds, in symbols: one rank's contribution, or `left ∘ right`. */
export interface Value {
  readonly id: number;
  /** Whose contributions it holds. */
  readonly ranks: RankSet;
  readonly lowest: number;
  readonly highest: number;
  /** How many contributions it holds, repeats included. */
  readonly terms: number;
  /** In scatterv and alltoallv, the rank that the contribution is meant for. */
  readonly addressee: number | undefined;
  readonly operands: readonly [Value, Value] | undefined;
  readonly flaw: Flaw | undefined;
}

/** Above the number of values that a run can hold in memory. */
const ID_LIMIT = 2 ** 26;

/** Makes the values of one run. Equal expressions are one object, so `===` compares them. */
export class Algebra {
  private readonly known = new Map<number, Value>();
  private readonly singletons: RankSet[] = [];
  private nextId = 0;

  constructor(private readonly commutative: boolean) {}

  contribution(rank: number, addressee: number | undefined): Value {
    return {
      id: this.nextId++,
      ranks: (this.singletons[rank] ??= rankSet(rank)),
      lowest: rank,
      highest: rank,
      terms: 1,
      addressee,
      operands: undefined,
      flaw: undefined,
    };
  }

  /** What is read from memory that nothing has written. It holds nobody's contribution. */
  garbage(place: Place, sentence: string): Value {
    const flaw = flawAt(place, 'unset-read', sentence);
    return { ...this.contribution(0, undefined), ranks: 0n, terms: 0, flaw };
  }

  combine(left: Value, right: Value, place: Place): Value {
    // With floats too, a + b is b + a to the last bit; only the brackets change a result.
    if (this.commutative && right.lowest < left.lowest) return this.combine(right, left, place);
    const key = left.id * ID_LIMIT + right.id;
    let value = this.known.get(key);
    if (value === undefined) {
      value = this.join(left, right, this.flawOf(left, right, place));
      this.known.set(key, value);
    }
    return value;
  }

  /** The combination of operands that stem from different elements of the data. */
  mix(left: Value, right: Value, elements: readonly [number, number], place: Place): Value {
    const predicate = `mixes element ${elements[0]} of the data with element ${elements[1]}`;
    return this.join(left, right, flawAt(place, 'misplaced-element', predicate));
  }

  private join(left: Value, right: Value, flaw: Flaw | undefined): Value {
    return {
      id: this.nextId++,
      ranks: left.ranks | right.ranks,
      lowest: Math.min(left.lowest, right.lowest),
      highest: Math.max(left.highest, right.highest),
      terms: left.terms + right.terms,
      addressee: undefined,
      operands: [left, right],
      flaw: graver(graver(left.flaw, right.flaw), flaw),
    };
  }

  private flawOf(left: Value, right: Value, place: Place): Flaw | undefined {
    if (left.highest < right.lowest) return undefined;
    const shared = left.ranks & right.ranks;
    if (shared !== 0n) {
      const predicate = `counts rank ${ranksIn(shared)[0]}'s contribution more than once`;
      return flawAt(place, 'repeated-contribution', predicate);
    }
    if (this.commutative) return undefined;
    const order = `has rank ${left.highest}'s contribution before rank ${right.lowest}'s`;
    return flawAt(
      place,
      'wrong-order',
      `${order}; keep rank order or require commutativeOperation`,
    );
  }
}

/** Unset data brings the other flaws with it, and those often bring wrong order. */
function graver(first: Flaw | undefined, second: Flaw | undefined): Flaw | undefined {
  if (!first || !second) return first ?? second;
  const gravity = ({ kind }: Flaw): number =>
    Number(kind === 'unset-read') - Number(kind === 'wrong-order');
  return gravity(second) > gravity(first) ? second : first;
}

function flawAt({ rank, step }: Place, kind: FindingKind, predicate: string): Flaw {
  return { rank, step, kind, predicate };
}

/** For example `(r0 ∘ r1) ∘ r2`. */
export function formatValue({ operands, lowest }: Value): string {
  if (operands === undefined) return `r${lowest}`;
  return operands
    .map((operand) => (operand.operands ? `(${formatValue(operand)})` : formatValue(operand)))
    .join(' ∘ ');
}
