import type { Algorithm } from '../../ucg/algorithm.js';
import { checkParameterNames } from '../../ucg/chosen-parameters.js';
import { parseLibrary, type LibraryChoice } from '../../ucg/library.js';
import type { ParameterValues } from '../../ucg/parameters.js';
import { builtInRegistry, type Registry } from '../../ucg/registry.js';
import type { Basis } from '../../ucg/selection/policy.js';
import { UsageError } from '../../ucs/errors.js';
import type { OnProgress } from '../progress.js';
import {
  checkGrid,
  DEFAULT_GRID,
  REAL_GRID,
  rowsOf,
  type GridOptions,
  type GridRow,
} from './grid.js';
import { standInsFor } from './knobs.js';
import { keyOfSetting, type Method, type MethodOptions } from './method.js';
import { realMethod } from './real-runs.js';
import { Simulation } from './simulation.js';
import { Trials } from './trials.js';

export interface SweepOptions extends GridOptions, MethodOptions {
  readonly algorithms?: readonly Algorithm[];
  /** Whose algorithms take part, and whose default: `ucg`, or the one that was measured. */
  readonly library?: LibraryChoice;
  /** Values for algorithms' own parameters. The others are searched. */
  readonly parameters?: ParameterValues;
  readonly onProgress?: OnProgress;
}

/** What there is to try, and how it is timed. */
export interface Source {
  readonly rows: readonly GridRow[];
  readonly method: Method;
  readonly library: LibraryChoice;
}

function checkMethod({
  real,
  measured,
  platform,
  noise,
  skewUs,
  lateUs,
  seed,
}: MethodOptions): void {
  if (real && measured)
    throw new UsageError('times are either measured or run here; give one of the two');
  const isModelled = [platform, noise, skewUs, lateUs, seed].some((each) => each !== undefined);
  if (!isModelled || !(real || measured)) return;
  const subject = real ? 'real runs' : 'measured times';
  throw new UsageError(
    `${subject} take no platform, noise, skew, late rank or seed; leave those out`,
  );
}

/** A checked grid of settings and sizes, with a way to time choices in it. */
export class Sweep {
  /** One for each setting. */
  readonly trials: readonly Trials[];
  readonly method: Method;
  readonly library: LibraryChoice;
  private readonly opened = new Map<string, Trials>();

  private constructor(
    readonly options: SweepOptions,
    readonly registry: Registry,
    readonly omissions: Omissions,
    { rows, method, library }: Source,
  ) {
    this.method = method;
    this.library = library;
    this.trials = rows.map((row) => this.trialsIn(row));
  }

  /**
   * Hands a sweep to `use`, and clears up after it.
   *
   * @param reshape changes what is tried
   */
  static async run<Result>(
    given: SweepOptions,
    use: (sweep: Sweep) => Promise<Result>,
    reshape = (rows: readonly GridRow[]): readonly GridRow[] => rows,
  ): Promise<Result> {
    checkMethod(given);
    const grid = checkGrid(given);
    const options = { ...given, ...grid, library: given.library && parseLibrary(given.library) };
    const registry = builtInRegistry.with(options.algorithms);
    checkParameterNames(registry.all, options.parameters);
    const omissions = new Omissions(options.warn);
    let source: Source;
    if (options.measured) {
      const { measuredSource } = await import('../measured/source.js');
      source = measuredSource(options, registry, omissions.add);
      source = { ...source, rows: reshape(source.rows) };
    } else {
      const rows = reshape(rowsOf({ ...(options.real ? REAL_GRID : DEFAULT_GRID), ...grid }));
      const settings = rows.map(({ setting }) => setting);
      const method = options.real
        ? realMethod(options, settings)
        : new Simulation(options, settings, omissions.add);
      source = { rows, method, library: options.library ?? 'ucg' };
    }
    let isFinished = false;
    try {
      const result = await use(new Sweep(options, registry, omissions, source));
      isFinished = true;
      return result;
    } finally {
      await source.method.close?.(isFinished);
    }
  }

  /** The grid's own, if the setting is in it. */
  trialsIn({ setting, sizes }: GridRow): Trials {
    const known = this.opened.get(keyOfSetting(setting));
    if (known) return known;
    const { registry, library, options } = this;
    const { real, measured, parameters = {} } = options;
    const { degrees = (real ? REAL_GRID : DEFAULT_GRID).degrees } = options;
    const isRecorded = Boolean(real || measured);
    const standIns = (isRecorded ? [] : standInsFor(setting)).map((each) =>
      this.trialsIn({ setting: each, sizes }),
    );
    const shared = { registry, library, degrees, parameters, isRecorded, standIns };
    const trials = new Trials(setting, sizes, this.method.timerFor(setting), shared);
    this.opened.set(keyOfSetting(setting), trials);
    return trials;
  }

  get basis(): Basis {
    const collectives = [...new Set(this.trials.map(({ setting }) => setting.collective))];
    const leftOut = this.omissions.all;
    return { collectives, ...this.method.basis, ...(leftOut.length > 0 && { leftOut }) };
  }
}

/** What a result does not rest on. Each is a warning once. */
class Omissions {
  private readonly told = new Set<string>();

  constructor(private readonly warn?: (warning: string) => void) {}

  get all(): string[] {
    return [...this.told].sort();
  }

  readonly add = (what: string): void => {
    if (!this.told.has(what)) this.warn?.(`left out: ${what}`);
    this.told.add(what);
  };
}
