import { readSync } from 'node:fs';
import { EVENTS_END, EVENTS_START } from './chrome-events.js';
import { messageOf, UsageError } from '../ucs/errors.js';

export const RECORD_ONE = 'record one with ucg run --trace FILE';

const BATCH_BYTES = 1 << 16;
const BETWEEN_EVENTS = ',\n';

/** An open file's text, in batches of whole events. */
function* batchesIn(file: number): Generator<{ text: string; last: boolean }, undefined> {
  const buffer = Buffer.alloc(BATCH_BYTES);
  const decoder = new TextDecoder('utf-8', { fatal: true });
  for (let position = 0, last = false; !last;) {
    const length = readSync(file, buffer, { position });
    last = length < BATCH_BYTES;
    const end = last ? length : buffer.lastIndexOf(BETWEEN_EVENTS);
    if (end < 0) throw new Error('it has another layout');
    yield { text: decoder.decode(buffer.subarray(0, end)), last };
    position += end + BETWEEN_EVENTS.length;
  }
}

/**
 * Parses an open file that is laid out as we write it, an event to a line, and throws on any other.
 * The events come a batch at a time: keeping them all, or their text, costs more than parsing them.
 */
export function parseInBatches(file: number): { document: unknown; events: Iterable<unknown> } {
  const opening = batchesIn(file).next().value?.text ?? '';
  const start = opening.indexOf(EVENTS_START) + EVENTS_START.length;
  if (start < EVENTS_START.length) throw new Error('it has another layout');
  function* events(): Generator<unknown> {
    let from = start;
    for (const { text, last } of batchesIn(file)) {
      if (last && !text.trimEnd().endsWith(EVENTS_END)) throw new Error('it has another ending');
      const to = last ? text.lastIndexOf(EVENTS_END) : undefined;
      yield* JSON.parse(`[${text.slice(from, to)}]`) as unknown[];
      from = 0;
    }
  }
  return { document: JSON.parse(opening.slice(0, start) + EVENTS_END), events: events() };
}

/** @param name the file, for messages */
export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new UsageError(`${name} ${whyNotJson(text.trim(), messageOf(cause))}`, { cause });
  }
}

function whyNotJson(text: string, complaint: string): string {
  if (text === '') return `is empty; ${RECORD_ONE}`;
  if (text.startsWith('<')) return 'is a page, not a trace; open it in a browser';
  if (!/^[{[]/.test(text)) return `is not JSON, so it is not a trace; ${RECORD_ONE}`;
  const offset = Number(/position (\d+)/.exec(complaint)?.[1] ?? NaN);
  if (offset >= text.length || complaint.includes('end of JSON')) {
    return 'is cut short: its JSON stops before the end; copy or record it again';
  }
  const line = Number.isNaN(offset) ? '' : ` at line ${text.slice(0, offset).split('\n').length}`;
  return `is damaged: it is not valid JSON${line}; copy or record it again`;
}
