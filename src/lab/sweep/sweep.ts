import { UsageError } from '../../ucs/errors.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { checkInteger } from '../../ucg/cluster.js';
import { parseCollective, type Collective } from '../../ucg/collectives.js';
import { builtInRegistry, type Registry } from '../../ucg/registry.js';
import type { OnProgress } from '../progress.js';
import { situationIn } from '../../sim/scenario.js';
import { methodOf, type Method, type MethodOptions } from './method.js';
import type { Setting } from './timer.js';
import { Trials } from './trials.js';

/** Every combination of the lists is tried. */
export interface SweepOptions extends MethodOptions {
  readonly collectives?: readonly Collective[];
  readonly nodes?: readonly number[];
  readonly ppn?: readonly number[];
  readonly sockets?: number;
  readonly bytes?: readonly number[];
  /** The values to try for each tree degree. An empty list keeps the defaults. */
  readonly degrees?: readonly number[];
  readonly algorithms?: readonly Algorithm[];
  readonly onProgress?: OnProgress;
}

/** `from`, twice that, and so on up to `to`. */
export function doubling(from: number, to: number): number[] {
  return from >= to ? [to] : [from, ...doubling(Math.max(1, 2 * from), to)];
}

export const DEFAULT_GRID = {
  collectives: ['allreduce'],
  nodes: [2, 4, 8, 16],
  ppn: [1, 4, 16],
  bytes: doubling(8, 4 * 1024 * 1024),
  degrees: [2, 4, 8, 16, 32],
} as const;

/** Real runs are slower, and have only this machine's cores. */
const REAL_GRID = {
  ...DEFAULT_GRID,
  nodes: [2],
  ppn: [1, 2],
  bytes: doubling(16, 1024 * 1024).filter((_, index) => index % 2 === 0),
  degrees: [2, 4, 8],
};

/** A checked grid of settings and sizes. */
export class Sweep {
  readonly registry: Registry;
  readonly method: Method;
  readonly nodes: readonly number[];
  readonly ppn: readonly number[];
  private readonly bytes: readonly number[];
  private readonly degrees: readonly number[];
  private readonly settings: readonly Setting[];
  private readonly warned = new Set<string>();

  constructor(private readonly options: SweepOptions) {
    const grid = options.real ? REAL_GRID : DEFAULT_GRID;
    this.registry = builtInRegistry.with(options.algorithms);
    this.nodes = rising('nodes', options.nodes ?? grid.nodes, 1);
    this.ppn = rising('ppn', options.ppn ?? grid.ppn, 1);
    this.bytes = rising('bytes', options.bytes ?? grid.bytes, 0);
    const { degrees = grid.degrees, sockets } = options;
    this.degrees = degrees.length === 0 ? [] : rising('degrees', degrees, 2);
    const collectives = listOf('collectives', options.collectives ?? grid.collectives);
    this.settings = [...new Set(collectives.map(parseCollective))].flatMap((collective) =>
      this.nodes.flatMap((nodes) => this.ppn.map((ppn) => ({ collective, nodes, ppn, sockets }))),
    );
    // Refuse a bad layout now, not after all those before it.
    this.settings.forEach(situationIn);
    this.method = methodOf(options, Math.max(...this.nodes) * Math.max(...this.ppn));
  }

  /** Hands each setting in turn to `visit`, which calls `reached` as it takes up each size. */
  async map<Result>(
    visit: (trials: Trials, sizes: readonly number[], reached: () => void) => Promise<Result>,
  ): Promise<Result[]> {
    const { registry, degrees } = this;
    const sizesIn = ({ collective }: Setting): readonly number[] =>
      collective === 'barrier' ? [0] : this.bytes;
    const total = this.settings.reduce((sum, setting) => sum + sizesIn(setting).length, 0);
    const warn = (warning: string): void => {
      if (!this.warned.has(warning)) this.options.warn?.(warning);
      this.warned.add(warning);
    };
    const results: Result[] = [];
    let done = 0;
    for (const setting of this.settings) {
      const label = `${setting.collective} on ${setting.nodes} x ${setting.ppn} ranks`;
      const reached = (): void => this.options.onProgress?.(done++, total, label);
      const timer = await this.method.timerFor(setting);
      try {
        const trials = new Trials(setting, timer, { registry, degrees, warn });
        results.push(await visit(trials, sizesIn(setting), reached));
      } finally {
        await timer.close();
      }
    }
    return results;
  }
}

function listOf<Item>(name: string, values: readonly Item[]): readonly Item[] {
  if (Array.isArray(values) && values.length > 0) return values;
  throw new UsageError(`${name} must be a list with at least one value`);
}

function rising(name: string, values: readonly number[], least: number): number[] {
  listOf(name, values).forEach((value) => checkInteger(`each of ${name}`, value, least));
  return [...new Set(values)].sort((a, b) => a - b);
}
