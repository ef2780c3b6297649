import { EVENTS_END, EVENTS_START } from '../../launch/trace/chrome-events.js';
import { messageOf, UsageError } from '../../ucs/errors.js';

export const RECORD_ONE = 'record one with ucg run --trace FILE';

const BATCH_CHARACTERS = 1 << 16;

/**
 * Parses a file that is laid out as we write it, an event to a line, and throws on any other. The
 * events come a batch at a time: keeping them all costs more time than parsing them does.
 */
export function parseInBatches(text: string): { document: unknown; events: Iterable<unknown> } {
  const start = text.indexOf(EVENTS_START) + EVENTS_START.length;
  const end = text.lastIndexOf(EVENTS_END);
  if (start < EVENTS_START.length || end < start) throw new Error('it has another layout');
  function* events(): Generator<unknown> {
    for (let from = start; from < end;) {
      const lineEnd = text.indexOf(',\n', from + BATCH_CHARACTERS);
      const to = lineEnd < 0 || lineEnd > end ? end : lineEnd;
      yield* JSON.parse(`[${text.slice(from, to)}]`) as unknown[];
      from = to + 1;
    }
  }
  return { document: JSON.parse(text.slice(0, start) + text.slice(end)), events: events() };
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
