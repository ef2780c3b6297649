import { distinctLines } from '../../course/distinct-lines.js';
import type { Reporter } from './protocol.js';

const [MOST_LINES, LONGEST_LINE, MOST_ITEMS, DEEPEST] = [2000, 2000, 100, 3];
const PRINTERS = ['log', 'info', 'debug', 'warn', 'error', 'dir', 'table', 'trace'];

/** A value much as Node prints it. */
function show(value: unknown, depth: number): string {
  if (typeof value === 'string') return depth === 0 ? value : `'${value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[Function ${value.name}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (['Error', 'Date', 'RegExp'].includes(kind)) return String(value);
  if (depth === DEEPEST) return `[${kind}]`;
  const isList = Symbol.iterator in value && !('next' in value);
  const items: unknown[] = isList ? Array.from(value as Iterable<unknown>) : Object.entries(value);
  const words = items.slice(0, MOST_ITEMS).map((item) => {
    const [key, field] = isList ? [] : (item as [string, unknown]);
    return isList ? show(item, depth + 1) : `${key}: ${show(field, depth + 1)}`;
  });
  if (items.length > MOST_ITEMS) words.push(`... ${items.length - MOST_ITEMS} more items`);
  const name =
    kind === 'Array' || kind === 'Object' ? '' : `${kind}${isList ? `(${items.length})` : ''} `;
  const inside = words.length > 0 ? ` ${words.join(', ')} ` : '';
  return name + (isList ? `[${inside}]` : `{${inside}}`);
}

function format(values: unknown[]): string {
  const fill = (mark: string): string =>
    mark === '%%' ? '%' : values.length > 0 ? show(values.shift(), 0) : mark;
  const hasPattern = typeof values[0] === 'string' && values.length > 1;
  const head = hasPattern ? [(values.shift() as string).replace(/%[sdifoO%]/g, fill)] : [];
  return [...head, ...values.map((value) => show(value, 0))].join(' ');
}

/** What the student's code prints. It goes to the page at once, so a loop that is stopped shows. */
export class Output {
  private printed = 0;
  private distinct: ((text: string) => void) | undefined;

  constructor(private readonly report: Reporter) {}

  /** From now on a line shows only once, as the verifier or a check runs the code many times. */
  dropRepeats(): void {
    this.distinct ??= distinctLines((text) => this.report({ kind: 'output', text }));
  }

  mute(): void {
    this.printed = Infinity;
  }

  get isEmpty(): boolean {
    return this.printed === 0;
  }

  /** For one copy of the module. */
  printersOf(rank?: number): { console: object; stream: object } {
    const print = (...values: unknown[]): void => this.print(() => format(values), rank);
    const stream = { write: (text: unknown) => print(String(text).replace(/\n$/, '')) };
    const assert = (holds: unknown, ...values: unknown[]): unknown =>
      holds || print('Assertion failed', ...values);
    return {
      console: { ...console, ...Object.fromEntries(PRINTERS.map((name) => [name, print])), assert },
      stream,
    };
  }

  private print(textOf: () => string, rank: number | undefined): void {
    if (this.printed > MOST_LINES) return;
    const whole = textOf();
    if (this.distinct) return this.distinct(whole);
    const text = whole.length > LONGEST_LINE ? `${whole.slice(0, LONGEST_LINE)}…` : whole;
    if (this.printed++ < MOST_LINES) this.report({ kind: 'output', text, rank });
    else
      this.report({ kind: 'output', text: `… The output is cut off after ${MOST_LINES} lines.` });
  }
}
