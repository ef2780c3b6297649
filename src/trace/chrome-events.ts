// A trace as Chrome trace events. A rank is a process, and each lane one of its threads, because
// the slices of a thread must nest. A message is a flow from its send's slice to its receive's.
import type { RecordedSpan } from './span.js';
import type { Outcome, TraceHeader } from './trace.js';

export const TRACE_FORMAT = 'ucg-emu-trace';
export const TRACE_VERSION = 1;
/** What stands before and after the events, each of which has a line of its own. */
export const [EVENTS_START, EVENTS_END] = [',\n"traceEvents":[\n', '\n]}'];
/** The category of the one event that holds the job's outcome. */
export const OUTCOME_CATEGORY = 'job';

const TRACK_NAMES = {
  collective: 'collectives',
  phase: 'collectives',
  send: 'sends',
  receive: 'receives',
  wait: 'waits',
};
const TRACK_ORDER = [...new Set(Object.values(TRACK_NAMES))];

export interface ChromeEvent {
  readonly ph: 'X' | 'M' | 'i' | 's' | 'f';
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly cat?: string;
  /** In microseconds, as is `dur`. */
  readonly ts?: number;
  readonly dur?: number;
  readonly args?: Readonly<Record<string, unknown>>;
  readonly id?: number;
  /** `e` binds a flow's end to the slice around it. */
  readonly bp?: 'e';
  /** `g` draws an instant across all processes. */
  readonly s?: 'g';
}

/** Perfetto takes process 0 for the kernel's. */
const pidOf = (rank: number): number => rank + 1;
export const rankOf = (pid: number): number => pid - 1;

export class ChromeEvents {
  private readonly threads = new Map<string, number>();
  private names: ChromeEvent[] = [];

  constructor(private readonly header: TraceHeader) {
    header.hosts.forEach((host, rank) => {
      this.describe('process', rank, pidOf(rank), `rank ${rank} on ${host}`, rank);
    });
  }

  /** The names of the processes and threads that are new since the last call. */
  takeNames(): ChromeEvent[] {
    const { names } = this;
    this.names = [];
    return names;
  }

  /** @param now where to stop a span that has not ended */
  ofSpan(span: RecordedSpan, now: number): ChromeEvent[] {
    const { kind, name, start, peer, bytes, message, tag, algorithm, error } = span;
    const end = span.end ?? Math.max(start, kind === 'phase' ? now - 10 : now);
    const unfinished = span.end === undefined || undefined;
    const [pid, tid] = [pidOf(span.rank), this.threadOf(span)];
    const [ts, dur] = [start / 1000, (end - start) / 1000];
    const args = { peer, bytes, message, tag, algorithm, error, unfinished };
    const slice: ChromeEvent = { ph: 'X', cat: kind, name, pid, tid, ts, dur, args };
    if (message === undefined) return [slice];

    const flow = { cat: 'message', name: 'message', id: message, pid, tid };
    if (kind === 'send') return [slice, { ph: 's', ...flow, ts }];
    return unfinished ? [slice] : [slice, { ph: 'f', ...flow, ts: (end - 5) / 1000, bp: 'e' }];
  }

  ofOutcome({ time, status, failure, truncated }: Outcome): ChromeEvent {
    const name = failure ?? (status === undefined ? 'the job is running' : 'the job ended');
    const where = { s: 'g', pid: pidOf(0), tid: pidOf(0), ts: time / 1000 } as const;
    return { ph: 'i', cat: OUTCOME_CATEGORY, name, ...where, args: { status, failure, truncated } };
  }

  private threadOf({ rank, kind, lane }: RecordedSpan): number {
    const track = TRACK_NAMES[kind];
    const key = `${rank} ${track} ${lane}`;
    let tid = this.threads.get(key);
    if (tid === undefined) {
      // As in an operating system, no thread has another process's number.
      tid = pidOf(this.header.hosts.length) + this.threads.size;
      this.threads.set(key, tid);
      const name = lane === 0 ? track : `${track} (${lane + 1})`;
      this.describe('thread', rank, tid, name, TRACK_ORDER.indexOf(track));
    }
    return tid;
  }

  private describe(what: string, rank: number, tid: number, name: string, order: number): void {
    const pid = pidOf(rank);
    this.names.push(
      { ph: 'M', name: `${what}_name`, pid, tid, args: { name } },
      { ph: 'M', name: `${what}_sort_index`, pid, tid, args: { sort_index: order } },
    );
  }
}
