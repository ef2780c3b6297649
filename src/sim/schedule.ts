import { Messages } from './messages.js';
import type { Work } from './work.js';

/** What an operation does. `IDLE` stands for a step with no cost, such as a phase's title. */
export const SEND = 0;
export const RECV = 1;
export const REDUCE = 2;
export const COPY = 3;
export const IDLE = 4;

/** Added to a step's last operation. */
export const ENDS_STEP = 8;

/**
 * An operation is one number: its operand, then `ENDS_STEP`, then three bits of kind. The operand
 * is a transfer's message or the bytes of local work; until it is matched, a receive's peer.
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

/** All ranks' steps and messages, without their times. */
export class Schedule {
  length = 0;
  operations: Float64Array;
  /** A rank's operations are `firstOperation[rank]` up to `endOperation[rank]`. */
  readonly firstOperation: Int32Array;
  readonly endOperation: Int32Array;
  /** A rank's messages are numbered consecutively, in the order posted. */
  readonly messages: Messages;

  constructor(
    readonly ranks: number,
    expected: Work,
  ) {
    // Memory that is never written costs nothing, while growing an array copies it.
    const roomFor = (count: number): number => Math.ceil(count * 1.25) + 2 * ranks;
    this.operations = new Float64Array(roomFor(expected.operations));
    this.firstOperation = new Int32Array(ranks);
    this.endOperation = new Int32Array(ranks);
    this.messages = new Messages(roomFor(expected.messages));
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
