// How a trace reaches its page: as rows of numbers, a fifth the size of the same spans in JSON.
import type { Outcome, TraceHeader } from '../../launch/trace/trace.js';
import { SPAN_KINDS, type Span } from '../../mpi/trace/span.js';

const ABSENT = -1;
const ROW_LENGTH = 10;

export interface PackedSpans {
  readonly texts: readonly string[];
  readonly rows: readonly number[];
}

export interface PackedUpdate {
  /** These join the spans that the page has. */
  readonly added: PackedSpans;
  /** These last until the next update. */
  readonly open?: PackedSpans;
  readonly outcome: Outcome;
}

export interface TracePageData {
  readonly header: TraceHeader;
  /** Without it, updates come over a WebSocket. */
  readonly whole?: PackedUpdate;
}

export function packSpans(spans: readonly Span[]): PackedSpans {
  const texts = new Map<string, number>();
  const indexOf = (text: string): number => {
    if (!texts.has(text)) texts.set(text, texts.size);
    return texts.get(text) ?? ABSENT;
  };
  const rows: number[] = [];
  for (const { kind, rank, name, start, end, peer, bytes, message, tag, error } of spans) {
    rows.push(SPAN_KINDS.indexOf(kind), rank, indexOf(name), start);
    rows.push(end === undefined ? ABSENT : end - start);
    rows.push(peer ?? ABSENT, bytes ?? ABSENT, message ?? ABSENT, tag ?? ABSENT);
    rows.push(error === undefined ? ABSENT : indexOf(error));
  }
  return { texts: [...texts.keys()], rows };
}

export function unpackSpans({ texts, rows }: PackedSpans): Span[] {
  const optional = (index: number): number | undefined =>
    rows[index] === ABSENT ? undefined : rows[index];
  const spans: Span[] = [];
  for (let at = 0; at < rows.length; at += ROW_LENGTH) {
    const start = rows[at + 3];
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
