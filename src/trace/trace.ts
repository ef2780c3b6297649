import type { RecordedSpan, Span } from './span.js';

/** What is known of a traced job as it starts. */
export interface TraceHeader {
  readonly command: string;
  readonly hosts: readonly string[];
  /** Null is unbound. */
  readonly socketOf: readonly (number | null)[];
}

/** How far the job has come. */
export interface Outcome {
  /** On the spans' clock. */
  readonly time: number;
  /** The exit status; undefined while the job runs. */
  readonly status?: number;
  readonly failure?: string;
  /** Whether recording stopped early: at its limit, or for want of disk space. */
  readonly truncated?: boolean;
}

export interface Trace {
  readonly header: TraceHeader;
  readonly spans: readonly Span[];
  readonly outcome: Outcome;
}

export interface TraceUpdate {
  /** The spans that have ended since the last update. */
  readonly ended: readonly RecordedSpan[];
  /** All that are going on. They replace those of the last update. */
  readonly open: readonly RecordedSpan[];
  readonly outcome: Outcome;
}

/** Where a running job's trace goes. In the last update, the outcome has a status. */
export type TraceSink = (update: TraceUpdate) => void;
