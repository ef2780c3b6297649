import { parse } from 'csv-parse/sync';
import { messageOf, UsageError } from '../../ucs/errors.js';
import { isMissing, parseNumber, readCount, readTime, type DecimalMark, type Row } from './row.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** A title, notes and a spreadsheet's `sep=` line may stand above the header. */
const MAX_PREAMBLE_LINES = 100;

/** The titles of a time, each with its unit. */
const MICROSECONDS: Record<string, number> = {
  ...{ timeus: 1, maxus: 1, maxlatencyus: 1, latencyus: 1, avgus: 1, avglatencyus: 1 },
  ...{ timems: 1e3, times: 1e6, timens: 1e-3 },
};

/** Each column's titles, in plain letters. The first that a header has is taken. */
const TITLES = {
  collective: ['collective', 'benchmark'],
  algorithm: ['algorithm', 'name'],
  parameters: ['parameters', 'degrees'],
  library: ['library'],
  nodes: ['nodes'],
  ppn: ['ppn'],
  bytes: ['bytes', 'size', 'sizebytes'],
  time: Object.keys(MICROSECONDS),
};
const COLUMNS = 'collective, algorithm, nodes, ppn, bytes and timeUs';

type Column = keyof typeof TITLES;

interface Line {
  readonly record: string[];
  readonly info: { readonly lines: number };
}

function plain(title: string): string {
  const lower = title.toLowerCase().replace(/[µμ]/g, 'u');
  return lower.replace(/[^a-z]/g, '').replace(/sec(onds?)?$/, 's');
}

function indexOf(column: Column, titles: readonly string[]): number {
  const found = TITLES[column].find((title) => titles.includes(title));
  return found === undefined ? -1 : titles.indexOf(found);
}

function isHeader(fields: readonly string[]): boolean {
  const titles = fields.map(plain);
  return (Object.keys(TITLES) as Column[]).filter((each) => indexOf(each, titles) >= 0).length > 2;
}

function findHeader(text: string): { line: number; delimiter: string } | undefined {
  for (const [index, line] of text.split('\n', MAX_PREAMBLE_LINES).entries()) {
    const delimiter = DELIMITERS.find((each) => isHeader(line.split(each)));
    if (delimiter) return { line: index + 1, delimiter };
  }
  return undefined;
}

/** The mark under which more of the times are numbers. `1,234` alone goes by the delimiter. */
function decimalMarkOf(times: readonly string[], delimiter: string, name: string): DecimalMark {
  const readable = (mark: DecimalMark): number =>
    times.filter((time) => !Number.isNaN(parseNumber(time, mark))).length;
  const lead = readable(',') - readable('.');
  if (lead !== 0) return lead > 0 ? ',' : '.';
  const doubtful = times.find((time) => /^\d+,\d{3}$/.test(time));
  if (doubtful === undefined) return '.';
  if (delimiter === ';') return ',';
  throw new UsageError(
    `${name}: the comma in the time ${doubtful} may mark decimals or thousands; save it with a decimal point`,
  );
}

function readLines(text: string, name: string, from: number, delimiter: string): Line[] {
  // The preamble is blanked, not cut, so that the lines keep their numbers.
  const lines = text.split('\n').fill('', 0, from - 1);
  try {
    return parse(lines.join('\n'), {
      delimiter,
      info: true,
      trim: true,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
    }) as unknown as Line[];
  } catch (cause) {
    throw new UsageError(`${name} is not valid CSV: ${messageOf(cause)}`, { cause });
  }
}

/** Undefined if the text has no header of such a table. */
export function csvRows(text: string, name: string): Row[] | undefined {
  const header = findHeader(text);
  if (!header) return undefined;
  const [first, ...rest] = readLines(text, name, header.line, header.delimiter);
  const titles = first.record.map(plain);
  const field = ({ record }: Line, column: Column): string | undefined =>
    record[indexOf(column, titles)]?.trim() || undefined;
  for (const column of ['algorithm', 'bytes', 'time'] as const) {
    if (indexOf(column, titles) >= 0) continue;
    const unit = column === 'time' ? ' that names its unit' : '';
    throw new UsageError(`${name} has no ${column} column${unit}; give it the columns ${COLUMNS}`);
  }
  const timeTitle = titles[indexOf('time', titles)];
  // Files that were joined repeat their header.
  const repeatsHeader = ({ record, info }: Line): boolean => {
    if (!isHeader(record)) return false;
    if (record.map(plain).join() === titles.join()) return true;
    throw new UsageError(
      `${name}:${info.lines} is a header with other columns than the first; give each table a file of its own`,
    );
  };
  const lines = rest.filter(
    (line) =>
      !line.record[0].startsWith('#') &&
      !repeatsHeader(line) &&
      !isMissing(field(line, 'time') ?? ''),
  );
  const times = lines.map((line) => field(line, 'time') ?? '');
  const mark = decimalMarkOf(times, header.delimiter, name);
  return lines.map((line, index) => {
    const place = `${name}:${line.info.lines}`;
    if (line.record.slice(titles.length).some(Boolean)) {
      throw new UsageError(`${place} has more fields than the header; quote a number with a comma`);
    }
    const isBarrier = /barrier/i.test(field(line, 'collective') ?? '');
    return {
      place,
      collective: field(line, 'collective'),
      algorithm: field(line, 'algorithm'),
      parameters: field(line, 'parameters'),
      library: field(line, 'library'),
      nodes: field(line, 'nodes'),
      ppn: field(line, 'ppn'),
      bytes: isBarrier ? 0 : readCount(field(line, 'bytes') ?? '', `${place}: bytes`),
      timeUs: readTime(times[index], mark, place) * MICROSECONDS[timeTitle],
      isMean: timeTitle.startsWith('avg'),
    };
  });
}
