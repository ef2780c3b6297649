export const SPAN_KINDS = ['collective', 'phase', 'send', 'receive', 'wait'] as const;
export type SpanKind = (typeof SPAN_KINDS)[number];

/** A stretch of time in which a rank did one thing. Ranks are those of the whole job. */
export interface Span {
  readonly kind: SpanKind;
  readonly rank: number;
  readonly name: string;
  /** In nanoseconds, on a clock that all ranks share. */
  readonly start: number;
  /** Undefined while it goes on. */
  end?: number;
  /** Undefined for a receive from any rank that has not matched. */
  peer?: number;
  bytes?: number;
  /** A number that a send and its receive have in common. */
  message?: number;
  /** The program's tag of a point-to-point message. */
  tag?: number;
  /** The id of a collective's algorithm. */
  algorithm?: number;
  error?: string;
}

/** A rank's spans of one kind that overlap are in different lanes. A phase is in its collective's. */
export interface RecordedSpan extends Span {
  readonly lane: number;
}

/** Recording stops at this many spans; the job goes on. */
export const MAX_SPANS = 1_000_000;

/** A trace of more ranks cannot be drawn. */
export const MAX_TRACED_RANKS = 1024;
