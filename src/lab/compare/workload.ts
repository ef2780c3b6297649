import type { Span } from '../../trace/span.js';
import {
  callNameOf,
  COLLECTIVE_TRAITS,
  parseCollective,
  type CallName,
} from '../../ucg/collectives.js';
import { UsageError } from '../../ucs/errors.js';
import type { GridOptions, GridRow } from '../sweep/grid.js';
import { TINY_BYTES } from '../tune/profile.js';

/** How often a rank made each call, by collective and then by size. */
type Tally = Map<CallName, Map<number, number>>;

/** A time says little of a call that is this many times larger or smaller. */
const FAR = 3;

/** The collective calls of a traced program. */
export class Workload {
  readonly leftOut = new Set(["the calls' communicators: each is taken to hold all the ranks"]);
  private readonly tally: Tally = new Map();

  private constructor(
    private readonly path: string,
    private readonly hosts: readonly string[],
  ) {}

  static async read(path: string): Promise<Workload> {
    const { readTraceAs } = await import('../../trace/read-trace.js');
    const { header, spans, outcome } = readTraceAs(path, (batch) =>
      batch.filter(({ kind }) => kind === 'collective'),
    );
    const workload = new Workload(path, header.hosts);
    if (outcome.truncated) workload.leftOut.add('the calls after the trace was cut off');
    spans.forEach((span) => workload.count(span));
    if (workload.tally.size > 0) return workload;
    throw new UsageError(`trace ${path} has no collective call to weigh; trace another program`);
  }

  /** The program's own layout and collectives, where the options give no others. */
  gridUnder({ collectives, nodes, ppn, bytes }: GridOptions): GridOptions {
    if (bytes) throw new UsageError('a trace gives the sizes; leave out --bytes');
    if (Number(nodes?.length) > 1 || Number(ppn?.length) > 1) {
      throw new UsageError('a trace is weighed on one layout; give one value of --nodes and --ppn');
    }
    const traced = new Set(this.hosts).size;
    const share = this.hosts.length / traced;
    const isEven = this.hosts.every(
      (host) => this.hosts.filter((h) => h === host).length === share,
    );
    if (!ppn && !isEven) {
      throw new UsageError(`trace ${this.path} fills its nodes unevenly; give --nodes and --ppn`);
    }
    const made = [...this.tally.keys()].filter((name) => collectives?.includes(name) ?? true);
    if (made.length === 0) {
      const known = [...this.tally.keys()].join(', ');
      throw new UsageError(
        `trace ${this.path} has no ${collectives?.join(' or ')}; it has ${known}`,
      );
    }
    return { collectives: made, nodes: nodes ?? [traced], ppn: ppn ?? [share] };
  }

  /** The calls at each size. With `isFixed`, they go to the nearest of the row's sizes. */
  callsIn({ setting, sizes }: GridRow, isFixed: boolean): Map<number, number> {
    const calls = new Map<number, number>();
    const traced = [...(this.tally.get(setting.collective) ?? [])].sort(([a], [b]) => a - b);
    for (const [bytes, count] of traced) {
      const away = (size: number): number =>
        Math.abs(Math.log(Math.max(size, TINY_BYTES) / Math.max(bytes, TINY_BYTES)));
      const isExact = !isFixed || sizes.includes(bytes);
      const size = isExact ? bytes : sizes.reduce((a, b) => (away(b) < away(a) ? b : a));
      if (away(size) > Math.log(FAR)) {
        this.leftOut.add(`the calls of ${setting.collective} far from any measured size`);
        continue;
      }
      if (size !== bytes)
        this.leftOut.add("the calls' exact sizes: each has the nearest measured one");
      calls.set(size, (calls.get(size) ?? 0) + count / this.hosts.length);
    }
    return calls;
  }

  /** Says which of the program's collectives the rows lack, and refuses rows that weigh nothing. */
  checkCover(wanted: readonly CallName[], rows: readonly GridRow[]): void {
    if (rows.length === 0) {
      throw new UsageError(
        `no call in trace ${this.path} is near one that was measured; measure its collectives and sizes`,
      );
    }
    for (const name of wanted) {
      if (rows.some(({ setting }) => setting.collective === name)) continue;
      this.leftOut.add(`all the calls of ${name}, which have no time`);
    }
  }

  private count({ name, bytes = 0 }: Span): void {
    const named = parseCollective(name.split(' ')[0]);
    const isSized = COLLECTIVE_TRAITS[named].sized || named === 'barrier';
    if (!isSized && bytes === 0) {
      this.leftOut.add(`the calls of ${named}, whose sizes the trace does not have`);
      return;
    }
    // A gatherv, say, has a size in the trace only if the program called gather.
    const collective = callNameOf({ collective: named, regular: !isSized });
    const sizes = this.tally.get(collective) ?? new Map<number, number>();
    this.tally.set(collective, sizes.set(bytes, (sizes.get(bytes) ?? 0) + 1));
  }
}
