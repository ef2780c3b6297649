import { MAIN_STRAND } from '../ucg/strands.js';
import { Messages } from './messages.js';
import type { Work } from './work.js';

/** What an operation does. `IDLE` stands for a step with no cost, such as a phase's title. */
export const SEND = 0;
export const RECV = 1;
export const REDUCE = 2;
export const COPY = 3;
export const IDLE = 4;
/** Heads a step whose transfers are posted and not waited for. */
export const START = 5;
/** Waits for a transfer that was started. Its operand is how many operations ago. */
export const WAIT = 6;
/** Runs the line that is its operand, beside those of the step's other operations. */
export const FORK = 7;

/** Added to a step's last operation. */
export const ENDS_STEP = 8;

/**
 * An operation is one number: its operand, then `ENDS_STEP`, then three bits of kind. The operand
 * is a transfer's message or the bytes of local work; until it is matched, a receive's peer
 * and strand.
 */
export function operationOf(kind: number, operand: number): number {
  return operand * 16 + kind;
}

export function kindOf(operation: number): number {
  return operation & 7;
}

export function operandOf(operation: number): number {
  return Math.floor(operation / 16);
}

export function withOperand(operation: number, operand: number): number {
  return operationOf(operation & 15, operand);
}

interface SideLine {
  readonly rank: number;
  readonly strand: number;
  /** The line that forks it. */
  readonly parent: number;
  first: number;
  end: number;
}

/**
 * All ranks' steps and messages, without their times. A line is one run of a strand: line r is
 * rank r's main strand, and those that `sideBySide` starts have the numbers after the ranks'.
 */
export class Schedule {
  length = 0;
  operations: Float64Array;
  /** A rank's lines lie together, by strand, from `firstOperation[rank]` up to `endOperation[rank]`. */
  readonly firstOperation: Int32Array;
  readonly endOperation: Int32Array;
  /** A rank's messages are numbered consecutively: by strand, then in the order posted. */
  readonly messages: Messages;
  private readonly mainEnds: Int32Array;
  private readonly sideLines: SideLine[] = [];

  constructor(
    readonly ranks: number,
    expected: Work,
  ) {
    // Memory that is never written costs nothing, while growing an array copies it.
    const roomFor = (count: number): number => Math.ceil(count * 1.25) + 2 * ranks;
    this.operations = new Float64Array(roomFor(expected.operations));
    this.firstOperation = new Int32Array(ranks);
    this.endOperation = new Int32Array(ranks);
    this.mainEnds = new Int32Array(ranks);
    this.messages = new Messages(roomFor(expected.messages));
  }

  get lines(): number {
    return this.ranks + this.sideLines.length;
  }

  sideLine(line: number): SideLine {
    return this.sideLines[line - this.ranks];
  }

  rankOf(line: number): number {
    return line < this.ranks ? line : this.sideLine(line).rank;
  }

  strandOf(line: number): number {
    return line < this.ranks ? MAIN_STRAND : this.sideLine(line).strand;
  }

  firstOf(line: number): number {
    return line < this.ranks ? this.firstOperation[line] : this.sideLine(line).first;
  }

  endOf(line: number): number {
    return line < this.ranks ? this.mainEnds[line] : this.sideLine(line).end;
  }

  /** Gives its number. */
  addSideLine(parent: number, strand: number): number {
    this.sideLines.push({ rank: this.rankOf(parent), strand, parent, first: 0, end: 0 });
    return this.lines - 1;
  }

  /** The operations from `first` on are the line's. */
  endLine(line: number, first: number): void {
    const end = this.length;
    this.endOperation[this.rankOf(line)] = end;
    if (line >= this.ranks) {
      Object.assign(this.sideLine(line), { first, end });
    } else {
      this.firstOperation[line] = first;
      this.mainEnds[line] = end;
    }
  }

  add(operation: number): void {
    if (this.length === this.operations.length) {
      const larger = new Float64Array(Math.ceil(1.5 * this.length));
      larger.set(this.operations);
      this.operations = larger;
    }
    this.operations[this.length++] = operation;
  }
}
