import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '../../ucs/errors.js';
import { isMissing, readTime, type Labels, type Row } from './row.js';

const OSU_TITLE = /^#\s*OSU\s+(?:MPI\S*\s+)?(.*?)\s*(?:Latency\s+)?Test\b/i;
const BENCH_TITLE = /^#\s*ucg-emu (\S+) test, (\d+) x (\d+) ranks/i;
const BENCH_ALGORITHM = /^#\s*Algorithm \d+: (.+)$/i;
const COLUMN_TITLES = /^#\s*(Size|Avg Latency)\b/i;
const LABEL =
  /\b(collective|algorithm|library|nodes|ppn) ?[=:] ?([^\s,;]+)|\bparameters ?[=:](.*)/gi;

/** What the lines so far say about the figures that follow. */
interface Table {
  labels: Labels;
  /** Those of `ucg bench`, a column each. */
  algorithms: string[];
  isOsu: boolean;
  hasSizes: boolean;
  hasMax: boolean;
}

/** OSU's titles include `All-to-All Personalized Exchange` and `Broadcast`. */
function collectiveIn(title: string): string {
  const plain = title.toLowerCase().replace(/personalized exchange|[-_\s]/g, '');
  return plain === 'broadcast' ? 'bcast' : plain || 'latency';
}

/** Without colours, odd spaces, or the rank that `mpirun --tag-output` or `srun -l` puts first. */
function plainLine(logged: string): string {
  const spaced = stripVTControlCharacters(logged).replace(/\s+/g, ' ').trim();
  return spaced.replace(/^(\[\S+\]<stdout>|\d+): ?/, '');
}

function labelsIn(line: string): Labels {
  const pairs = [...line.matchAll(LABEL)].map(([, name = 'parameters', value, rest]) => [
    name.toLowerCase(),
    value?.replace(/["']/g, '') ?? rest,
  ]);
  return Object.fromEntries(pairs);
}

function tableAfter(line: string, labels: Labels): Table | undefined {
  const empty = { algorithms: [], hasSizes: true, hasMax: false };
  const [, collective, nodes, ppn] = BENCH_TITLE.exec(line) ?? [];
  if (collective) return { ...empty, isOsu: false, labels: { collective, nodes, ppn } };
  const [, title] = OSU_TITLE.exec(line) ?? [];
  if (title === undefined) return undefined;
  return { ...empty, isOsu: true, labels: { collective: collectiveIn(title), ...labels } };
}

function rowsIn(fields: readonly string[], table: Table, place: string): Row[] {
  const { labels, algorithms, isOsu, hasSizes, hasMax } = table;
  const figures = fields.slice(hasSizes ? 1 : 0);
  const times = algorithms.length > 1 ? figures : [figures[hasMax ? 2 : 0]];
  const names = algorithms.length > 0 ? algorithms : [labels.algorithm ?? 'default'];
  return names.flatMap((algorithm, column) => {
    if (isMissing(times[column] ?? '')) return [];
    return {
      ...labels,
      place,
      algorithm,
      bytes: hasSizes ? Number(fields[0]) : 0,
      timeUs: readTime(times[column], '.', place),
      isMean: !hasMax,
      isTotal: isOsu && /^reduce.?scatter$/i.test(labels.collective ?? ''),
    };
  });
}

/**
 * Reads the tables that the OSU benchmarks and `ucg bench` print, and passes over whatever else a
 * job's log holds. OSU's say nothing of the layout or the algorithm, so a comment such as
 * `# nodes=4 ppn=2 algorithm=ring` does. Undefined if there is no table.
 */
export function tableRows(text: string, name: string): Row[] | undefined {
  const rows: Row[] = [];
  let table: Table | undefined;
  /** Those since the last figures. Older ones belong to another run. */
  let freshLabels: Labels = {};
  let namesAlgorithms = false;
  for (const [index, logged] of text.split('\n').entries()) {
    const line = plainLine(logged);
    if (line.startsWith('#')) {
      const labels = labelsIn(line);
      freshLabels = { ...(labels.nodes === undefined && freshLabels), ...labels };
      table = tableAfter(line.slice(0, 200), freshLabels) ?? table;
      if (!table) continue;
      table.labels = { ...table.labels, ...labels };
      const [, algorithm] = BENCH_ALGORITHM.exec(line) ?? [];
      if (algorithm) table.algorithms.push(algorithm);
      if (!COLUMN_TITLES.test(line)) continue;
      table.hasSizes = /size/i.test(line);
      table.hasMax = /max latency/i.test(line);
    } else if (table && /^\d[\d.]*(\s+(\d[\d.]*|-|pass))*$/i.test(line)) {
      const place = `${name}:${index + 1}`;
      const { algorithm, nodes } = table.labels;
      if (namesAlgorithms && algorithm === undefined && nodes === undefined) {
        throw new UsageError(
          `${place}: this table may be the default's or the last named algorithm's; put a line like "# algorithm=default" above it`,
        );
      }
      namesAlgorithms ||= algorithm !== undefined;
      rows.push(...rowsIn(line.split(' '), table, place));
      freshLabels = {};
    }
  }
  return table && rows;
}
