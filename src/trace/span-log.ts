import { constants, fstatSync, openSync, writeSync } from 'node:fs';
import { messageOf } from '../ucs/errors.js';
import {
  MAX_SPOOL_BYTES,
  traceClock,
  type RecordedSpan,
  type Span,
  type SpanKind,
} from './span.js';

const MOST_SPANS_HELD = 1024;
const BYTES_BETWEEN_SIZE_CHECKS = 1 << 16;
/** No two times are closer, so spans still nest after a viewer has rounded them. */
const TICK_NS = 10;

export type Details = Omit<Span, 'kind' | 'rank' | 'name' | 'start' | 'end'>;

class Lanes {
  private readonly free: number[] = [];
  private count = 0;

  take(): number {
    return this.free.pop() ?? this.count++;
  }

  release(lane: number): void {
    this.free.push(lane);
  }
}

/**
 * Appends one rank's spans to the spool, a file of JSON lines that all ranks share. They are
 * written before the program's own code goes on, so they outlive a rank that is then killed.
 */
export class SpanLog {
  private readonly spool: number;
  private readonly lanes = new Map<SpanKind, Lanes>();
  private readonly changed = new Set<RecordedSpan>();
  private latest = 0;
  private uncheckedBytes = 0;
  private stopped = false;

  constructor(
    readonly rank: number,
    spoolPath: string,
    private readonly epoch: number,
  ) {
    this.spool = openSync(spoolPath, constants.O_WRONLY | constants.O_APPEND);
    process.on('exit', this.flush);
  }

  begin(kind: SpanKind, name: string, details?: Details, parent?: RecordedSpan): RecordedSpan {
    const lane = parent?.lane ?? this.lanesOf(kind).take();
    const span = { kind, rank: this.rank, lane, name, start: this.now(), ...details };
    this.note(span);
    return span;
  }

  end(span: RecordedSpan, error?: Error): void {
    span.end = this.now();
    if (error) span.error = error.message;
    if (span.kind !== 'phase') this.lanesOf(span.kind).release(span.lane);
    this.note(span);
  }

  private lanesOf(kind: SpanKind): Lanes {
    const lanes = this.lanes.get(kind) ?? new Lanes();
    this.lanes.set(kind, lanes);
    return lanes;
  }

  private now(): number {
    return (this.latest = Math.max(traceClock(this.epoch), this.latest + TICK_NS));
  }

  private note(span: RecordedSpan): void {
    if (this.stopped) return;
    if (this.changed.size >= MOST_SPANS_HELD) this.flush();
    if (this.changed.size === 0) queueMicrotask(this.flush);
    this.changed.add(span);
  }

  private readonly flush = (): void => {
    if (this.changed.size === 0) return;
    // The first line end keeps these lines apart from one that a dying rank left half written.
    let lines = '\n';
    for (const span of this.changed) lines += `${JSON.stringify(span)}\n`;
    this.changed.clear();
    try {
      this.uncheckedBytes += writeSync(this.spool, lines);
      if (this.uncheckedBytes < BYTES_BETWEEN_SIZE_CHECKS) return;
      this.uncheckedBytes = 0;
      this.stopped = fstatSync(this.spool).size > MAX_SPOOL_BYTES;
    } catch (error) {
      this.stopped = true;
      console.error(`ucg: warning: rank ${this.rank} has stopped tracing: ${messageOf(error)}`);
    }
  };
}
