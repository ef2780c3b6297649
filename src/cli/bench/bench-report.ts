import type { Measurement } from '../../lab/bench/requests.js';
import { changesIn, formatKnobs } from '../../lab/sweep/knobs.js';
import { printJson } from '../flags.js';
import { formatCsv } from '../table.js';
import type { BenchCell, BenchFlags, BenchPlan } from './bench-plan.js';

const SIZE_WIDTH = 10;
const COLUMN_WIDTH = 20;
const NARROW_WIDTH = 11;

export type BenchResult = BenchCell & Measurement;

interface Column {
  readonly title: string;
  /** Which of a row's results it shows. */
  readonly index?: number;
  text(result: BenchResult): string;
}

const figure = (value: number): string => value.toFixed(2);

/** A megabyte is a million bytes here, as in the OSU benchmarks. */
const megabytesPerSecond = ({ request, avgUs }: BenchResult): number => request.bytes / avgUs;
const messagesPerSecond = ({ avgUs }: BenchResult): number => 1e6 / avgUs;

function mainColumns({ benchmark, forced }: BenchPlan, { full }: BenchFlags): Column[] {
  const average = ({ avgUs }: BenchResult): string => figure(avgUs);
  const bandwidth = (result: BenchResult): string => figure(megabytesPerSecond(result));
  if (benchmark === 'latency') return [{ title: 'Latency (us)', text: average }];
  if (benchmark === 'bandwidth') return [{ title: 'Bandwidth (MB/s)', text: bandwidth }];
  if (benchmark === 'message-rate') {
    const rate = (result: BenchResult): string => figure(messagesPerSecond(result));
    return [
      { title: 'MB/s', text: bandwidth },
      { title: 'Messages/s', text: rate },
    ];
  }
  if (forced.length > 1)
    return forced.map(({ id }, index) => ({ title: `${id}`, index, text: average }));
  const spread: Column[] = [
    { title: 'Min Latency(us)', text: ({ minUs }) => figure(minUs) },
    { title: 'Max Latency(us)', text: ({ maxUs }) => figure(maxUs) },
    { title: 'Iterations', text: ({ request }) => `${request.iterations}` },
  ];
  return [{ title: 'Avg Latency(us)', text: average }, ...(full ? spread : [])];
}

/** Prints the OSU benchmarks' table a row at a time, or CSV or JSON at the end. */
export class BenchReport {
  private readonly columns: Column[];
  private readonly results: BenchResult[] = [];
  private readonly asTable: boolean;
  /** What the last comment said of the rows below it. */
  private label = 'algorithm=default parameters=';

  constructor(
    private readonly plan: BenchPlan,
    private readonly flags: BenchFlags,
  ) {
    this.columns = mainColumns(plan, flags);
    this.asTable = !flags.csv && !flags.json;
  }

  begin(): void {
    if (!this.asTable) return;
    const { benchmark, cluster, type, forced } = this.plan;
    const layout = `${cluster.nodes} x ${cluster.ppn} ranks`;
    console.log(
      `# ucg-emu ${benchmark} test, ${layout}${benchmark === 'barrier' ? '' : `, ${type}`}`,
    );
    if (this.plan.library === 'ompi') console.log('# library=ompi');
    for (const { id, name } of forced) console.log(`# Algorithm ${id}: ${name}`);
    if (forced.length > 1) console.log('# Avg Latency(us) of each; - where it cannot run');
    const titles = this.columns.map(({ title }) => title);
    this.printLine('# Size', this.flags.validation ? [...titles, 'Validation'] : titles);
  }

  addRow(bytes: number, row: readonly (BenchResult | undefined)[]): void {
    this.results.push(...row.filter((result) => result !== undefined));
    if (!this.asTable) return;
    this.labelRow(row);
    const cells = this.columns.map(({ index = 0, text }) => (row[index] ? text(row[index]) : '-'));
    const verdict = row.some((result) => result?.valid === false) ? 'Fail' : 'Pass';
    const checked = row.some(Boolean) ? verdict : '-';
    this.printLine(`${bytes}`, this.flags.validation ? [...cells, checked] : cells);
  }

  end(): void {
    const records = this.results.map((result) => this.recordOf(result));
    const { benchmark, cluster, type } = this.plan;
    if (this.flags.json) printJson({ benchmark, ...cluster, type, results: records });
    if (!this.flags.csv) return;
    // What `--measured` needs to know comes last, and is the same in each row.
    const rows = records.map(({ parameters, ...record }) => ({
      ...record,
      ...(parameters !== undefined && {
        parameters,
        collective: benchmark,
        nodes: cluster.nodes,
        ppn: cluster.ppn,
        library: this.plan.library ?? 'ucg',
      }),
    }));
    console.log(formatCsv(Object.keys(rows[0]), rows.map(Object.values)));
  }

  /** Tells `--measured` of a choice that the title does not: a policy's, or with other parameters. */
  private labelRow(row: readonly (BenchResult | undefined)[]): void {
    const choices = row.flatMap((result) =>
      result?.choice && !result.isDefault ? [result.choice] : [],
    );
    const knobs = new Set(choices.flatMap((choice) => formatKnobs(changesIn(choice)) || []));
    const name = this.plan.forced.length === 0 ? choices[0]?.algorithm.name : undefined;
    const label = `algorithm=${name ?? 'default'} parameters=${[...knobs].join(' ')}`;
    if (label !== this.label)
      console.log(`# ${this.plan.forced.length > 0 ? label.replace(/^\S+ /, '') : label}`);
    this.label = label;
  }

  private recordOf(result: BenchResult): Record<string, string | number | boolean> {
    const { request, choice, avgUs, minUs, maxUs, valid } = result;
    const rounded = (value: number): number => Number(value.toFixed(3));
    const figures = choice
      ? {
          algorithm: choice.algorithm.id,
          name: choice.algorithm.name,
          avgUs: rounded(avgUs),
          minUs: rounded(minUs),
          maxUs: rounded(maxUs),
        }
      : undefined;
    return {
      bytes: request.bytes,
      ...(figures ?? {
        avgUs: rounded(avgUs),
        megabytesPerSecond: rounded(megabytesPerSecond(result)),
        messagesPerSecond: Math.round(messagesPerSecond(result)),
      }),
      iterations: request.iterations,
      ...(valid !== undefined && { valid }),
      ...(choice && { parameters: formatKnobs(changesIn(choice)) }),
    };
  }

  private printLine(size: string, cells: readonly string[]): void {
    const width = this.plan.forced.length > 1 ? NARROW_WIDTH : COLUMN_WIDTH;
    console.log(size.padEnd(SIZE_WIDTH) + cells.map((cell) => cell.padStart(width)).join(''));
  }
}
