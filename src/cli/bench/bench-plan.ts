import { totalmem } from 'node:os';
import type { Command } from 'commander';
import {
  BENCH_TYPES,
  isUcpBenchmark,
  UCP_BENCHMARKS,
  type BenchType,
  type MeasureRequest,
} from '../../lab/bench/requests.js';
import { situationIn } from '../../sim/scenario.js';
import { describeAlgorithm, unmetRequirement, type Algorithm } from '../../ucg/algorithm.js';
import { clusterLayout, type Cluster } from '../../ucg/cluster.js';
import { COLLECTIVE_TRAITS, COLLECTIVES, type Collective } from '../../ucg/collectives.js';
import { engineSettings, whyBasic } from '../../ucg/engine/settings.js';
import type { Situation } from '../../ucg/requirements.js';
import { Selector } from '../../ucg/selection/selector.js';
import { UsageError } from '../../ucs/errors.js';
import { readSettings } from '../../ucs/settings.js';
import { formatSize } from '../../ucs/sizes.js';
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

export interface SizeRange {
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
  readonly algorithm?: Algorithm;
}

export interface BenchPlan {
  readonly benchmark: MeasureRequest['benchmark'];
  readonly cluster: Cluster;
  readonly type: BenchType;
  /** The algorithms that were asked for, each a column. With none, selection chooses. */
  readonly forced: readonly Algorithm[];
  /** A cell is undefined where its algorithm cannot run. */
  readonly rows: readonly { bytes: number; cells: readonly (BenchCell | undefined)[] }[];
}

function parseBenchmark(word: string): MeasureRequest['benchmark'] {
  const names = [...COLLECTIVES, ...UCP_BENCHMARKS];
  const plain = (name: string): string => name.toLowerCase().replace(/^osu|[-_]/g, '');
  const found = names.find((name) => [plain(word), `${plain(word)}v`].includes(plain(name)));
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
  collective: Collective,
  name: string | undefined,
  { registry }: Engine,
): Algorithm[] {
  if (name === undefined) return [];
  return name.toLowerCase() === 'all' ? registry.of(collective) : [registry.get(collective, name)];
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
  const basicBecause = whyBasic(benchmark, readSettings(engineSettings, engine.env));
  if (basicBecause && forced.length > 0) {
    throw new UsageError(`--algorithm needs UCG, but ${basicBecause}; leave one of them out`);
  }
  const selector = new Selector(layout, engine);
  const situationAt = (bytes: number): Situation =>
    situationIn({ ...cluster, collective: benchmark, bytes, elementSize });
  const cellsAt = (bytes: number): (BenchCell | undefined)[] => {
    const request = requestFor(bytes);
    if (forced.length === 0) {
      const chosen = basicBecause
        ? selector.basic(benchmark)
        : selector.select(situationAt(bytes)).chosen;
      return [{ request, algorithm: chosen.algorithm }];
    }
    return forced.map((algorithm) =>
      unmetRequirement(algorithm, situationAt(bytes))
        ? undefined
        : { algorithm, request: { ...request, choice: { algorithm: algorithm.id } } },
    );
  };
  const rows = sizes.map((bytes) => ({ bytes, cells: cellsAt(bytes) }));
  if (!rows.some(({ cells }) => cells.some(Boolean))) {
    const needs = unmetRequirement(forced[0], situationAt(Math.max(...sizes)))?.needs;
    throw new UsageError(
      `${describeAlgorithm(forced[0])} needs ${needs}; change the ranks or sizes`,
    );
  }
  return { benchmark, cluster, type, forced, rows };
}
