import { totalmem } from 'node:os';
import { InvalidArgumentError, type Command } from 'commander';
import {
  BENCH_TYPES,
  isUcpBenchmark,
  UCP_BENCHMARKS,
  type BenchType,
  type MeasureRequest,
} from '../../lab/bench/requests.js';
import { keyOf, type Choice } from '../../lab/choice.js';
import { situationIn } from '../../sim/scenario.js';
import { describeAlgorithm, unmetRequirement, type Algorithm } from '../../ucg/algorithm.js';
import { checkParameterNames } from '../../ucg/chosen-parameters.js';
import { clusterLayout, type Cluster } from '../../ucg/cluster.js';
import { CALL_NAMES, COLLECTIVE_TRAITS, type CallName } from '../../ucg/collectives.js';
import type { LibraryChoice } from '../../ucg/library.js';
import type { Situation } from '../../ucg/requirements.js';
import { Selector } from '../../ucg/selection/selector.js';
import { UsageError } from '../../ucs/errors.js';
import { formatSize, parseTypedSize } from '../../ucs/sizes.js';
import { didYouMean } from '../../ucs/suggest.js';
import { clusterIn, type Engine, type EngineFlags } from '../flags.js';

// The OSU benchmarks' defaults.
const LARGEST_BYTES = 1 << 20;
const SMALL_BYTES = 8192;
const REPEATS = {
  small: { iterations: 1000, warmup: 200 },
  large: { iterations: 100, warmup: 10 },
};

const MAX_BUFFER_BYTES = 1 << 30;

interface SizeRange {
  readonly least: number | undefined;
  readonly most: number | undefined;
}

export interface BenchFlags extends Cluster, EngineFlags {
  readonly np?: number;
  readonly ranks?: number;
  readonly messageSize?: SizeRange;
  readonly bytes?: SizeRange;
  readonly iterations?: number;
  readonly warmup?: number;
  readonly full?: boolean;
  readonly validation?: boolean;
  readonly type?: BenchType;
  readonly algorithm?: string;
  readonly csv?: boolean;
  readonly json?: boolean;
}

export interface BenchCell {
  readonly request: MeasureRequest;
  /** Undefined for UCP's benchmarks. */
  readonly choice?: Choice;
  /** Whether it is what the library chooses when it is left alone. */
  readonly isDefault?: boolean;
}

export interface BenchPlan {
  readonly benchmark: MeasureRequest['benchmark'];
  readonly cluster: Cluster;
  readonly library?: LibraryChoice;
  readonly type: BenchType;
  /** The algorithms that were asked for, each a column. With none, selection chooses. */
  readonly forced: readonly Algorithm[];
  /** A cell is undefined where its algorithm cannot run. */
  readonly rows: readonly { bytes: number; cells: readonly (BenchCell | undefined)[] }[];
}

export function sizeRangeFlag(text: string): SizeRange {
  const ends = text
    .split(':')
    .map((end) => (end === '' ? undefined : (parseTypedSize(end) ?? NaN)));
  const [least, most] = ends.length === 1 ? [undefined, ends[0]] : ends;
  if (ends.length <= 2 && !ends.some(Number.isNaN)) return { least, most };
  throw new InvalidArgumentError('Give MAX or MIN:MAX, such as 64k or 8:4m.');
}

function parseBenchmark(word: string): MeasureRequest['benchmark'] {
  const names = [...CALL_NAMES, ...UCP_BENCHMARKS];
  const plain = (name: string): string => name.toLowerCase().replace(/^osu|[-_]/g, '');
  const found = names.find((name) => plain(word) === plain(name));
  if (found) return found;
  const remedy = didYouMean(word, names, `use one of ${names.join(', ')}`);
  throw new UsageError(`unknown benchmark ${JSON.stringify(word)}; ${remedy}`);
}

function sizesOf(flags: BenchFlags, elementSize: number): number[] {
  const range = flags.bytes ?? flags.messageSize;
  const least = range?.least ?? elementSize;
  const most = range?.most ?? Math.max(least, LARGEST_BYTES);
  const sizes: number[] = [];
  for (let bytes = least; bytes <= most; bytes = 2 * bytes || 1) {
    if (bytes % elementSize === 0) sizes.push(bytes);
  }
  if (sizes.length > 0) return sizes;
  throw new UsageError(
    `no size from ${least} to ${most} holds whole ${elementSize}-byte elements; change -m or --type`,
  );
}

function checkMemory(bufferBytes: number, ranks: number): void {
  // A rank holds an input, an output, and scratch space of about the same size.
  if (bufferBytes <= MAX_BUFFER_BYTES && 3 * bufferBytes * ranks <= totalmem()) return;
  throw new UsageError(
    `buffers of ${formatSize(bufferBytes)} on ${ranks} ranks exceed the limit of 1g each, or this machine's memory; lower -m`,
  );
}

function forcedAlgorithms(
  collective: CallName,
  name: string | undefined,
  { registry, library }: Engine,
): Algorithm[] {
  if (name === undefined) return [];
  return name.toLowerCase() === 'all'
    ? registry.of(collective, library)
    : [registry.get(collective, name, library)];
}

/** Everything that `ucg bench` will measure, checked before any process starts. */
export function planBench(command: Command, engine: Engine): BenchPlan {
  const flags = command.opts<BenchFlags>();
  const benchmark = parseBenchmark(command.args[0]);
  const cluster = clusterIn(command, flags.ranks ?? flags.np);
  const layout = clusterLayout(cluster);
  const traits = isUcpBenchmark(benchmark) ? undefined : COLLECTIVE_TRAITS[benchmark];
  const type = flags.type ?? (traits?.reduces ? 'float32' : 'uint8');
  const elementSize = BENCH_TYPES[type].BYTES_PER_ELEMENT;
  const sizes = benchmark === 'barrier' ? [0] : sizesOf(flags, elementSize);
  checkMemory(Math.max(...sizes) * (traits?.vector ? layout.ranks : 1), layout.ranks);

  const requestFor = (bytes: number): MeasureRequest => {
    const usual = REPEATS[bytes <= SMALL_BYTES ? 'small' : 'large'];
    const { iterations = usual.iterations, warmup = usual.warmup, validation: validate } = flags;
    return { benchmark, bytes, type, iterations, warmup, validate };
  };
  if (isUcpBenchmark(benchmark)) {
    if (layout.ranks !== 2 || flags.algorithm !== undefined) {
      throw new UsageError(
        `${benchmark} runs on 2 ranks and has no algorithm; leave those flags out`,
      );
    }
    const rows = sizes.map((bytes) => ({ bytes, cells: [{ request: requestFor(bytes) }] }));
    return { benchmark, cluster, type, forced: [], rows };
  }

  const forced = forcedAlgorithms(benchmark, flags.algorithm, engine);
  if (forced.length > 0) checkParameterNames(forced, flags.param);
  const selector = new Selector(layout, engine);
  const { name: component, reason } = selector.component(benchmark);
  if (component === 'basic' && forced.length > 0) {
    throw new UsageError(`--algorithm needs UCG, but ${reason}; leave one of them out`);
  }
  const untouched = new Selector(layout, { library: engine.library });
  const { tuning } = selector;
  const situationAt = (bytes: number): Situation =>
    situationIn({ ...cluster, collective: benchmark, bytes, elementSize });
  const cellsAt = (bytes: number): (BenchCell | undefined)[] => {
    const request = requestFor(bytes);
    if (forced.length === 0) {
      const { chosen } = selector.select(situationAt(bytes));
      const isDefault = keyOf(chosen) === keyOf(untouched.select(situationAt(bytes)).chosen);
      return [{ request, choice: chosen, isDefault }];
    }
    return forced.map((algorithm) =>
      unmetRequirement(algorithm, situationAt(bytes), tuning.parameters)
        ? undefined
        : {
            choice: { algorithm, tuning },
            request: { ...request, choice: { algorithm: algorithm.name } },
          },
    );
  };
  const rows = sizes.map((bytes) => ({ bytes, cells: cellsAt(bytes) }));
  if (!rows.some(({ cells }) => cells.some(Boolean))) {
    const needs = unmetRequirement(
      forced[0],
      situationAt(Math.max(...sizes)),
      tuning.parameters,
    )?.needs;
    throw new UsageError(
      `${describeAlgorithm(forced[0])} needs ${needs}; change the ranks or sizes`,
    );
  }
  return { benchmark, cluster, type, forced, rows, library: engine.library };
}
