/** Numbers are printed as they are; round or format them first. Undefined is an empty cell. */
export type Cell = string | number | undefined;
export type Row = readonly Cell[];

/** A figure such as `12`, `-0.5`, `64k`, `1.2e-3` or `7.5%`. */
const FIGURE = /^[+-]?\d[\d.,]*(e[+-]?\d+)?\s?([kmgtx%]|[mu]?s)?$/;

/** Columns lined up for a terminal: figures to the right, text to the left. */
export function formatTable(header: readonly string[], rows: readonly Row[]): string {
  const body = rows.map((row) => header.map((_, column) => String(row[column] ?? '')));
  const pads = header.map((title, column) => {
    const cells = body.map((row) => row[column]);
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), title.length);
    const figures = cells.every((cell) => cell === '' || cell === '-' || FIGURE.test(cell));
    return (cell: string): string => (figures ? cell.padStart(width) : cell.padEnd(width));
  });
  const line = (row: readonly string[]): string =>
    row
      .map((cell, column) => pads[column](cell))
      .join('  ')
      .trimEnd();
  return [header, ...body].map(line).join('\n');
}

/** RFC 4180 fields, a row a line, with no final line end. */
export function formatCsv(header: readonly string[], rows: readonly Row[]): string {
  return [header, ...rows].map((row) => row.map(csvField).join(',')).join('\n');
}

function csvField(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) && !FIGURE.test(cell) ? `'${cell}` : cell;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
