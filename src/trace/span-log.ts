import type { RecordedSpan, Span, SpanKind } from './span.js';

export type Details = Omit<Span, 'kind' | 'rank' | 'name' | 'start' | 'end'>;

class Lanes {
  /** On a simulated clock, a span's end can be known before it has come. */
  private readonly free: { lane: number; from: number }[] = [];
  private count = 0;

  take(time: number): number {
    const index = this.free.findLastIndex(({ from }) => from <= time);
    return index < 0 ? this.count++ : this.free.splice(index, 1)[0].lane;
  }

  release(lane: number, from: number): void {
    this.free.push({ lane, from });
  }
}

/** In whole nanoseconds, from a start that all ranks share. */
export interface SpanClock {
  now(): number;
  /** When the transfer that is just ending is over, if that can be another time than now. */
  transferEnd?(): number;
}

/** Makes one rank's spans, and hands each to `note` as it begins and again as it ends. */
export class SpanLog {
  private readonly lanes = new Map<SpanKind, Lanes>();

  constructor(
    readonly rank: number,
    private readonly clock: SpanClock,
    private readonly note: (span: RecordedSpan) => void,
  ) {}

  begin(kind: SpanKind, name: string, details?: Details, parent?: RecordedSpan): RecordedSpan {
    const start = this.clock.now();
    const lane = parent?.lane ?? this.lanesOf(kind).take(start);
    const span = { kind, rank: this.rank, lane, name, start, ...details };
    this.note(span);
    return span;
  }

  end(span: RecordedSpan, error?: Error): void {
    const isTransfer = !error && (span.kind === 'send' || span.kind === 'receive');
    const time = (isTransfer ? this.clock.transferEnd?.() : undefined) ?? this.clock.now();
    span.end = Math.max(time, span.start);
    if (error) span.error = error.message;
    if (span.kind !== 'phase') this.lanesOf(span.kind).release(span.lane, span.end);
    this.note(span);
  }

  private lanesOf(kind: SpanKind): Lanes {
    const lanes = this.lanes.get(kind) ?? new Lanes();
    this.lanes.set(kind, lanes);
    return lanes;
  }
}
