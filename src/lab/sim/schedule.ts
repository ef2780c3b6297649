import type { Work } from './work.js';

/** What an operation does. `IDLE` stands for a step with no cost, such as a phase's title. */
export const SEND = 0;
export const RECV = 1;
export const REDUCE = 2;
export const COPY = 3;
export const IDLE = 4;

/** Added to the code of a step's last operation. */
export const ENDS_STEP = 8;

export function kindOf(code: number): number {
  return code & ~ENDS_STEP;
}

/**
 * All ranks' steps, without their times. It is kept in typed arrays, since tens of millions of
 * objects would not fit in the JavaScript heap.
 */
export class Schedule {
  /** A rank's operations are `firstOperation[rank]` up to `endOperation[rank]`. */
  readonly firstOperation: Int32Array;
  readonly endOperation: Int32Array;

  operations = 0;
  codes: Uint8Array;
  /** A transfer's message, or the bytes of local work. Until it is matched, a receive's peer. */
  operands: Float64Array;

  /** A rank's messages are numbered consecutively, in the order posted. */
  messages = 0;
  sources: Int32Array;
  destinations: Int32Array;
  sizes: Float64Array;

  constructor(
    readonly ranks: number,
    expected: Work,
  ) {
    // Memory that is never written costs nothing, while growing an array copies it.
    const roomFor = (count: number): number => Math.ceil(count * 1.25) + 2 * ranks;
    this.firstOperation = new Int32Array(ranks);
    this.endOperation = new Int32Array(ranks);
    this.codes = new Uint8Array(roomFor(expected.operations));
    this.operands = new Float64Array(this.codes.length);
    this.sources = new Int32Array(roomFor(expected.messages));
    this.destinations = new Int32Array(this.sources.length);
    this.sizes = new Float64Array(this.sources.length);
  }

  addOperation(code: number, operand: number): void {
    if (this.operations === this.codes.length) {
      this.codes = doubled(this.codes, Uint8Array);
      this.operands = doubled(this.operands, Float64Array);
    }
    this.codes[this.operations] = code;
    this.operands[this.operations++] = operand;
  }

  addMessage(source: number, destination: number, bytes: number): number {
    if (this.messages === this.sources.length) {
      this.sources = doubled(this.sources, Int32Array);
      this.destinations = doubled(this.destinations, Int32Array);
      this.sizes = doubled(this.sizes, Float64Array);
    }
    this.sources[this.messages] = source;
    this.destinations[this.messages] = destination;
    this.sizes[this.messages] = bytes;
    return this.messages++;
  }
}

function doubled<Column extends Uint8Array | Int32Array | Float64Array>(
  column: Column,
  Type: new (length: number) => Column,
): Column {
  const larger = new Type(2 * column.length);
  larger.set(column);
  return larger;
}
