// How a trace reaches its page: as rows of numbers, a fifth the size of the same spans in JSON.
import type { Outcome, TraceHeader } from './trace.js';
import { SPAN_KINDS, type Span } from './span.js';

const ABSENT = -1;
const ROW_LENGTH = 10;
export const BATCH_SPANS = 1000;

export interface PackedSpans {
  readonly texts: readonly string[];
  /** What the starts count from. */
  readonly epoch: number;
  /** A list of numbers in JSON, which takes less memory than the list. */
  readonly table: string;
}

export interface PackedUpdate {
  /** These join the spans that the page has. */
  readonly added: readonly PackedSpans[];
  /** These replace the open spans. An update without them is followed by one that has them. */
  readonly open?: readonly PackedSpans[];
  readonly outcome: Outcome;
}

export interface TracePageData {
  readonly header: TraceHeader;
  /** Without it, updates come over a WebSocket. */
  readonly whole?: PackedUpdate;
}

export function packSpans(spans: readonly Span[]): PackedSpans[] {
  return Array.from({ length: Math.ceil(spans.length / BATCH_SPANS) }, (_, batch) =>
    packBatch(spans.slice(batch * BATCH_SPANS, (batch + 1) * BATCH_SPANS)),
  );
}

export function unpackSpans(batches: readonly PackedSpans[]): Span[] {
  return batches.flatMap(unpackBatch);
}

function packBatch(spans: readonly Span[]): PackedSpans {
  const texts = new Map<string, number>();
  const indexOf = (text: string): number => {
    if (!texts.has(text)) texts.set(text, texts.size);
    return texts.get(text) ?? ABSENT;
  };
  const epoch = spans[0].start;
  const rows: number[] = [];
  for (const { kind, rank, name, start, end, peer, bytes, message, tag, error } of spans) {
    rows.push(SPAN_KINDS.indexOf(kind), rank, indexOf(name), start - epoch);
    rows.push(end === undefined ? ABSENT : end - start);
    rows.push(peer ?? ABSENT, bytes ?? ABSENT, message ?? ABSENT, tag ?? ABSENT);
    rows.push(error === undefined ? ABSENT : indexOf(error));
  }
  return { texts: [...texts.keys()], epoch, table: JSON.stringify(rows) };
}

function unpackBatch({ texts, epoch, table }: PackedSpans): Span[] {
  const rows = JSON.parse(table) as number[];
  const optional = (index: number): number | undefined =>
    rows[index] === ABSENT ? undefined : rows[index];
  const spans: Span[] = [];
  for (let at = 0; at < rows.length; at += ROW_LENGTH) {
    const start = epoch + rows[at + 3];
    spans.push({
      kind: SPAN_KINDS[rows[at]],
      rank: rows[at + 1],
      name: texts[rows[at + 2]],
      start,
      end: rows[at + 4] === ABSENT ? undefined : start + rows[at + 4],
      peer: optional(at + 5),
      bytes: optional(at + 6),
      message: optional(at + 7),
      tag: optional(at + 8),
      error: rows[at + 9] === ABSENT ? undefined : texts[rows[at + 9]],
    });
  }
  return spans;
}
