import { UsageError } from '../../ucs/errors.js';
import { parseTypedSize } from '../../ucs/sizes.js';

/** What a time is the time of, in the file's own words. */
export interface Labels {
  readonly collective?: string;
  readonly algorithm?: string;
  /** Degrees and parameters, such as `segmentSize=8192 fanOut=2`. */
  readonly parameters?: string;
  readonly library?: string;
  readonly nodes?: string;
  readonly ppn?: string;
}

/** One time as a file gives it. */
export interface Row extends Labels {
  /** The file and line, for messages. */
  readonly place: string;
  readonly bytes: number;
  readonly timeUs: number;
  /** The time is the ranks' mean, not the slowest rank's. */
  readonly isMean?: boolean;
  /** The size is that of all the blocks together. */
  readonly isTotal?: boolean;
}

export type DecimalMark = '.' | ',';

/** How people and programs say that a run gave no time. */
export function isMissing(text: string): boolean {
  return /^(|-+|–|—|#?n\/?a|nan|null|none|fail(ed)?|timeout)$/i.test(text.trim());
}

/** Reads `1234.5`, `1.2E+03` or `1,234.5`, and the same with the two marks exchanged. */
export function parseNumber(text: string, mark: DecimalMark): number {
  const grouped = mark === '.' ? /^[1-9]\d{0,2}(,\d{3})+(\.|$)/ : /^[1-9]\d{0,2}(\.\d{3})+(,|$)/;
  const packed = text.replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, '').trim();
  const ungrouped = grouped.test(packed) ? packed.replaceAll(mark === '.' ? ',' : '.', '') : packed;
  if (mark === ',' && ungrouped.includes('.')) return NaN;
  const plain = mark === ',' ? ungrouped.replace(',', '.') : ungrouped;
  return /^\+?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** A whole number has no decimals, so `1,024` and `1.024` can only be grouped. */
export function readCount(text: string, name: string): number {
  const readings = [parseTypedSize(text), parseNumber(text, '.'), parseNumber(text, ',')];
  const counts = readings.filter((each): each is number => Number.isSafeInteger(each));
  if (counts.length > 0) return Math.max(...counts);
  throw new UsageError(`${name} is ${quoted(text)}; give a whole number`);
}

export function readTime(text: string, mark: DecimalMark, place: string): number {
  const time = parseNumber(text.replace(/\s?[uµμ]s$/i, ''), mark);
  if (time >= 0 && time < Infinity) return time;
  const remedy = `give a number such as 12${mark}5, or leave it empty`;
  throw new UsageError(`${place}: the time is ${quoted(text)}; ${remedy}`);
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}
