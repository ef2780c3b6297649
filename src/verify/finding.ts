import { messageOf } from '../ucs/errors.js';

/** What can be wrong with an algorithm. These names are stable; the messages are prose. */
export type FindingKind =
  // In the result
  | 'missing-contribution'
  | 'extra-contribution'
  | 'repeated-contribution'
  | 'misplaced-element'
  | 'wrong-order'
  | 'uneven-grouping'
  | 'early-exit'
  // In the messages
  | 'deadlock'
  | 'unreceived-message'
  | 'unsent-message'
  | 'mismatched-message'
  // In the use of memory
  | 'unset-read'
  | 'out-of-bounds'
  | 'forbidden-write'
  | 'buffer-in-flight'
  | 'strand-conflict'
  // In the code
  | 'bad-definition'
  | 'hidden-state'
  | 'malformed-step'
  | 'bad-peer'
  | 'exception'
  | 'endless';

/** A step of one rank. */
export interface Place {
  readonly rank: number;
  /** Counts all that the rank yields, phases too, from 0. Undefined if no step is to blame. */
  readonly step: number | undefined;
}

export interface Finding extends Place {
  readonly kind: FindingKind;
  readonly message: string;
  /** What the algorithm threw, for an `exception`. */
  readonly cause?: unknown;
}

/** Whether running its case once more would show it. */
export function isOfOneRun({ kind }: Finding): boolean {
  return kind !== 'hidden-state' && kind !== 'bad-definition';
}

/** Carries a finding out of a run, which stops at the first. */
export class Found extends Error {
  constructor(readonly finding: Finding) {
    super(finding.message);
  }
}

export function thrown({ rank, step }: Place, cause: unknown): Found {
  const message = `rank ${rank} throws: ${messageOf(cause)}`;
  return new Found({ kind: 'exception', rank, step, message, cause });
}

export function fail(kind: FindingKind, { rank, step }: Place, message: string): never {
  throw new Found({ kind, rank, step, message });
}
