import { JOB_VARIABLES } from '../mpi/bootstrap/launcher-protocol.js';
import { MAX_SPANS, type RecordedSpan } from '../trace/span.js';
import type { Environment } from '../ucs/settings.js';
import type { ControlMessage, Job, JobPlugin, JobResult } from './job-options.js';
import { MAX_SPOOL_BYTES, Spool, traceClock } from '../trace/spool.js';
import type { TraceSink } from '../trace/trace.js';

const UPDATE_MS = 200;

/** Passes the ranks' spans on as the job runs. It keeps only those that have not ended. */
export class Tracer implements JobPlugin {
  readonly env: Environment;
  /** Whether recording has stopped early. */
  truncated = false;
  private readonly epoch = process.hrtime()[0];
  private readonly spool = new Spool();
  private readonly open = new Map<string, RecordedSpan>();
  private endedCount = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly sink: TraceSink,
    private readonly maxSpans = MAX_SPANS,
  ) {
    this.env = {
      [JOB_VARIABLES.traceSpool]: this.spool.path,
      [JOB_VARIABLES.traceEpoch]: String(this.epoch),
    };
  }

  onMessage(_rank: number, { type }: ControlMessage, { ranks }: Job): void {
    if (type !== 'join') return;
    if (this.timer === undefined) this.follow();
    if (ranks.every(({ stage }) => stage !== 'starting')) this.spool.unlink();
  }

  afterEnd(result: JobResult): void {
    clearTimeout(this.timer);
    while (this.passOn());
    // A job that succeeded left nothing waiting, so a rank must have had no room to write.
    if (result.status === 0 && this.open.size > 0) this.truncate();
    this.publish([], result);
  }

  close(): void {
    clearTimeout(this.timer);
    this.spool.close();
  }

  private follow(): void {
    const more = this.passOn();
    this.timer = setTimeout(() => this.follow(), more ? 0 : UPDATE_MS).unref();
  }

  /** Tells whether more is waiting. */
  private passOn(): boolean {
    if (this.truncated) return false;
    const { spans, more } = this.spool.read();
    const ended: RecordedSpan[] = [];
    for (const span of spans) {
      const lane = `${span.rank} ${span.kind} ${span.lane}`;
      if (!this.open.has(lane) && this.endedCount + this.open.size >= this.maxSpans) {
        this.truncate();
        break;
      }
      if (span.end === undefined) {
        this.open.set(lane, span);
      } else {
        this.open.delete(lane);
        this.endedCount++;
        ended.push(span);
      }
    }
    if (this.spool.bytesRead > MAX_SPOOL_BYTES) this.truncate();
    this.publish(ended);
    return more;
  }

  private truncate(): void {
    this.truncated = true;
    // Nobody will hear how these end, and they must not pass for calls that hung.
    this.open.clear();
  }

  private publish(ended: RecordedSpan[], result?: JobResult): void {
    const outcome = { time: traceClock(this.epoch), ...result, truncated: this.truncated };
    this.sink({ ended, open: [...this.open.values()], outcome });
  }
}
