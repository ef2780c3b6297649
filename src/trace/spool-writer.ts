import { constants, existsSync, fstatSync, openSync, writeSync } from 'node:fs';
import { messageOf } from '../ucs/errors.js';
import { SpanLog, type SpanClock } from './span-log.js';
import type { RecordedSpan } from './span.js';
import { MAX_SPOOL_BYTES, traceClock } from './spool.js';

const MOST_SPANS_HELD = 1024;
const BYTES_BETWEEN_SIZE_CHECKS = 1 << 16;
/** No two times are closer, so spans still nest after a viewer has rounded them. */
const TICK_NS = 10;

/** Undefined in a job that a traced rank starts: it inherits the path, which is gone by then. */
export function spooledLog(rank: number, spoolPath: string, epoch: number): SpanLog | undefined {
  if (!existsSync(spoolPath)) return undefined;
  const writer = new SpoolWriter(rank, spoolPath, epoch);
  return new SpanLog(rank, writer, (span) => writer.note(span));
}

/**
 * Appends one rank's spans to the spool, a file of JSON lines that all ranks share. They are
 * written before the program's own code goes on, so they outlive a rank that is then killed.
 */
class SpoolWriter implements SpanClock {
  private readonly spool: number;
  private readonly changed = new Set<RecordedSpan>();
  private latest = 0;
  private uncheckedBytes = 0;
  private stopped = false;

  constructor(
    private readonly rank: number,
    spoolPath: string,
    private readonly epoch: number,
  ) {
    this.spool = openSync(spoolPath, constants.O_WRONLY | constants.O_APPEND);
    process.on('exit', this.flush);
  }

  now(): number {
    return (this.latest = Math.max(traceClock(this.epoch), this.latest + TICK_NS));
  }

  note(span: RecordedSpan): void {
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
