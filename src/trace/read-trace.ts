import { closeSync, openSync, statSync } from 'node:fs';
import * as v from 'valibot';
import { OUTCOME_CATEGORY, rankOf, TRACE_FORMAT, TRACE_VERSION } from './chrome-events.js';
import type { Outcome, Trace, TraceHeader } from './trace.js';
import { MAX_TRACED_RANKS, SPAN_KINDS, type Span, type SpanKind } from './span.js';
import { readTextFile } from '../files/read-text.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { BATCH_SPANS } from './packed.js';
import { parseInBatches, parseJson, RECORD_ONE } from './trace-json.js';

const MAX_BYTES = 400 << 20;

type Fields = Readonly<Record<string, unknown>>;

/** Turns a batch of spans into the form in which they are kept. */
type Keep<Kept> = (spans: Span[]) => Kept[];

export interface KeptTrace<Kept> extends Omit<Trace, 'spans'> {
  readonly spans: readonly Kept[];
}

const headerSchema = v.pipe(
  v.object({
    command: v.string(),
    hosts: v.pipe(v.array(v.string()), v.minLength(1), v.maxLength(MAX_TRACED_RANKS)),
    socketOf: v.array(v.nullable(v.number())),
  }),
  v.check(({ hosts, socketOf }) => hosts.length === socketOf.length),
);

export function readTrace(path: string): Trace {
  return readTraceAs(path, (spans) => spans);
}

/** As `readTrace`, for a caller that need not hold half a million spans as objects. */
export function readTraceAs<Kept>(path: string, keep: Keep<Kept>): KeptTrace<Kept> {
  const name = `trace ${path}`;
  return (
    readAsWritten(path, name, keep) ??
    readDocument(parseJson(readTextFile(path, 'trace', MAX_BYTES), name), name, keep)
  );
}

/** The quick way. If the file was reformatted or something is wrong, the plain way finds out what. */
function readAsWritten<Kept>(
  path: string,
  name: string,
  keep: Keep<Kept>,
): KeptTrace<Kept> | undefined {
  let file: number | undefined;
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) return undefined;
    file = openSync(path, 'r');
    const { document, events } = parseInBatches(file);
    return readDocument(document, name, keep, events);
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function readDocument<Kept>(
  document: unknown,
  name: string,
  keep: Keep<Kept>,
  events?: Iterable<unknown>,
): KeptTrace<Kept> {
  const { metadata, traceEvents } = fieldsOf(document);
  const { format, version } = fieldsOf(metadata);
  if (format !== TRACE_FORMAT) {
    const foreign = Array.isArray(traceEvents) || fieldsOf(fieldsOf(document)[0]).ph !== undefined;
    throw new UsageError(
      foreign
        ? `${name} is another program's Chrome trace; open it in Perfetto, or ${RECORD_ONE}`
        : `${name} is JSON, but not a trace; ${RECORD_ONE}`,
    );
  }
  if (typeof version === 'number' && version > TRACE_VERSION) {
    throw new UsageError(
      `${name} has format version ${version}, and this release reads ${TRACE_VERSION}; upgrade ucg-emu`,
    );
  }
  try {
    if (version !== TRACE_VERSION) throw new Error('its metadata has no valid version');
    if (!v.is(headerSchema, metadata)) throw new Error('its metadata does not describe a job');
    if (!Array.isArray(traceEvents)) throw new Error('it has no list of traceEvents');
    const { command, hosts, socketOf } = metadata;
    return readEvents(events ?? traceEvents, { command, hosts, socketOf }, keep);
  } catch (cause) {
    throw new UsageError(`${name} is damaged: ${messageOf(cause)}; record it again`, { cause });
  }
}

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

function readEvents<Kept>(
  events: Iterable<unknown>,
  header: TraceHeader,
  keep: Keep<Kept>,
): KeptTrace<Kept> {
  const kept: Kept[] = [];
  const batch: Span[] = [];
  let outcome: Outcome | undefined;
  let count = 0;
  for (const each of events) {
    count++;
    const event = fieldsOf(each);
    try {
      if (event.cat === OUTCOME_CATEGORY) outcome = readOutcome(event);
      else if (event.ph === 'X' && SPAN_KINDS.includes(event.cat as SpanKind)) {
        batch.push(readSpan(event, header.hosts.length));
        if (batch.length === BATCH_SPANS) kept.push(...keep(batch.splice(0)));
      }
    } catch (cause) {
      throw new Error(`event ${count} ${messageOf(cause)}`, { cause });
    }
  }
  if (outcome === undefined) throw new Error("its last event, the job's outcome, is missing");
  return { header, spans: [...kept, ...keep(batch)], outcome };
}

// Events are checked by hand, since a schema takes seconds over a million of them.

function readSpan(event: Fields, ranks: number): Span {
  const args = fieldsOf(event.args);
  const kind = event.cat as SpanKind;
  const start = nanoseconds(event.ts, 'ts');
  const duration = nanoseconds(event.dur, 'dur');
  const rank = rankOf(Number(event.pid));
  return {
    kind,
    rank: optionalInteger(rank, 'pid', ranks) ?? invalid('pid'),
    name: optionalText(event.name, 'name') ?? invalid('name'),
    start,
    end: args.unfinished ? undefined : start + duration,
    peer:
      optionalInteger(args.peer, 'peer', ranks) ?? (kind === 'send' ? invalid('peer') : undefined),
    bytes: optionalInteger(args.bytes, 'bytes'),
    message: optionalInteger(args.message, 'message'),
    tag: optionalInteger(args.tag, 'tag'),
    algorithm: optionalInteger(args.algorithm, 'algorithm'),
    error: optionalText(args.error, 'error'),
  };
}

function readOutcome(event: Fields): Outcome {
  const { status, failure, truncated } = fieldsOf(event.args);
  return {
    time: nanoseconds(event.ts, 'ts'),
    status: optionalInteger(status, 'status'),
    failure: optionalText(failure, 'failure'),
    truncated: truncated === true,
  };
}

function invalid(field: string): never {
  throw new Error(`has no valid ${field}`);
}

function nanoseconds(microseconds: unknown, field: string): number {
  const valid = typeof microseconds === 'number' && microseconds >= 0 && microseconds < 1e15;
  return valid ? Math.round(microseconds * 1000) : invalid(field);
}

function optionalInteger(value: unknown, field: string, below = 2 ** 53): number | undefined {
  if (value === undefined) return undefined;
  const valid = typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < below;
  return valid ? value : invalid(field);
}

function optionalText(value: unknown, field: string): string | undefined {
  return value === undefined || typeof value === 'string' ? value : invalid(field);
}
