import type { Outcome, Trace } from '../../../trace/trace.js';
import { SPAN_KINDS, type Span, type SpanKind } from '../../../trace/span.js';
import { Topology, type Level } from '../../../ucg/topology.js';

export interface Message {
  readonly from: number;
  readonly to: number;
  readonly bytes: number;
  readonly level: Level;
  /** When the send was posted. */
  readonly start: number;
  /** When the receive ended, if it did. */
  readonly end: number | undefined;
}

interface Interval {
  readonly start: number;
  readonly end?: number;
}

/** The first index below `length` that passes a test which later ones pass too; else `length`. */
export function firstWhere(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Intervals in order of their start, which can be searched by time. */
export class Track<Item extends Interval> {
  /** The latest end among the items up to each one. */
  private readonly reach: Float64Array;

  constructor(readonly items: Item[]) {
    items.sort((a, b) => a.start - b.start);
    this.reach = new Float64Array(items.length);
    let latest = 0;
    items.forEach(({ end = Infinity }, i) => (this.reach[i] = latest = Math.max(latest, end)));
  }

  /** Those that have begun by `to`, and have not ended by `from`. */
  during(from: number, to = from): Item[] {
    const { items, reach } = this;
    const found: Item[] = [];
    const first = firstWhere(items.length, (i) => reach[i] > from);
    for (let i = first; i < items.length && items[i].start <= to; i++) {
      if ((items[i].end ?? Infinity) > from) found.push(items[i]);
    }
    return found;
  }
}

export type Row = Readonly<Record<SpanKind, Track<Span>>>;

/** A trace, arranged for drawing. */
export class TraceModel {
  readonly hosts: readonly string[];
  readonly topology: Topology;
  readonly outcome: Outcome;
  readonly rows: readonly Row[];
  readonly messages: Track<Message>;
  /** From the first span to the last, or to the job's end if something was still going on. */
  readonly start: number;
  readonly end: number;
  private sortedMoments: Float64Array | undefined;

  constructor({ header, spans, outcome }: Trace) {
    this.hosts = header.hosts;
    this.topology = new Topology({ node: header.hosts, socket: header.socketOf });
    this.outcome = outcome;
    const lists = header.hosts.map(() => byKind((): Span[] => []));
    let [start, end] = [outcome.time, 0];
    for (const span of spans) {
      lists[span.rank][span.kind].push(span);
      start = Math.min(start, span.start);
      end = Math.max(end, span.start, span.end ?? outcome.time);
    }
    this.start = start;
    this.end = Math.max(end, start + 1000);
    this.rows = lists.map((list) => byKind((kind) => new Track(list[kind])));
    this.messages = new Track(this.matchMessages(spans));
  }

  get ranks(): number {
    return this.rows.length;
  }

  /** Every time at which a message leaves or arrives, rising. */
  get moments(): Float64Array {
    return (this.sortedMoments ??= Float64Array.from(
      this.messages.items.flatMap(({ start, end = start }) => [start, end]),
    ).sort());
  }

  /** Whether the job is over, so that a span with no end will never have one. */
  get over(): boolean {
    return this.outcome.status !== undefined;
  }

  has(kind: SpanKind): boolean {
    return this.rows.some((row) => row[kind].items.length > 0);
  }

  private matchMessages(spans: readonly Span[]): Message[] {
    const arrivals = new Map<number | undefined, number | undefined>();
    for (const { kind, message, end } of spans) {
      if (kind === 'receive' && message !== undefined) arrivals.set(message, end);
    }
    return spans
      .filter(({ kind }) => kind === 'send')
      .map(({ rank: from, peer: to = from, bytes = 0, start, message }) => {
        const level = this.topology.levelBetween(from, to);
        return { from, to, bytes, level, start, end: arrivals.get(message) };
      });
  }
}

function byKind<Value>(make: (kind: SpanKind) => Value): Record<SpanKind, Value> {
  const entries = SPAN_KINDS.map((kind) => [kind, make(kind)]);
  return Object.fromEntries(entries) as Record<SpanKind, Value>;
}
