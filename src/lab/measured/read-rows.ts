import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { readTextFile } from '../../files/read-text.js';
import { UsageError } from '../../ucs/errors.js';
import { csvRows } from './csv-rows.js';
import type { Row } from './row.js';
import { tableRows } from './table-rows.js';

const MAX_BYTES = 64 << 20;
const FORMS =
  'give a CSV with the columns collective, algorithm, nodes, ppn, bytes and timeUs, or the output of an OSU benchmark or of ucg bench';

const benchSchema = v.object({
  benchmark: v.string(),
  nodes: v.number(),
  ppn: v.number(),
  results: v.array(
    v.object({
      bytes: v.pipe(v.number(), v.safeInteger(), v.minValue(0)),
      name: v.string(),
      parameters: v.optional(v.string()),
      maxUs: v.pipe(v.number(), v.minValue(0)),
    }),
  ),
});

/** What `ucg bench --json` prints. */
function jsonRows(text: string, place: string): Row[] | undefined {
  try {
    const { benchmark: collective, nodes, ppn, results } = v.parse(benchSchema, JSON.parse(text));
    const run = { place, collective, nodes: `${nodes}`, ppn: `${ppn}` };
    return results.map(({ name, maxUs, ...rest }) => ({
      ...run,
      ...rest,
      algorithm: name,
      timeUs: maxUs,
    }));
  } catch {
    return undefined;
  }
}

function rowsOfFile(path: string): Row[] | undefined {
  const text = readTextFile(path, 'measurement file', MAX_BYTES);
  return jsonRows(text, path) ?? tableRows(text, path) ?? csvRows(text, path);
}

/** The rows of a file, or of a folder's files. `skip` is told of those that hold no times. */
export function readRows(path: string, skip: (what: string) => void): Row[] {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const names = isFolder
    ? readdirSync(path).filter((name) => /\.(csv|tsv|txt|out|log|json)$/i.test(name))
    : [];
  const files = isFolder ? names.sort().map((name) => join(path, name)) : [path];
  const rows = files.flatMap((file) => {
    const found = rowsOfFile(file) ?? [];
    if (isFolder && found.length === 0) skip(`${file}, which holds no times`);
    return found;
  });
  if (rows.length === 0) throw new UsageError(`${path} holds no times; ${FORMS}`);
  return rows;
}
