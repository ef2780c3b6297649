import { createHash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { MAX_PROCESSES } from '../../launch/start-job.js';
import { UsageError } from '../../ucs/errors.js';
import { placeOnCluster } from '../../ucg/cluster.js';
import { Topology } from '../../ucg/topology.js';
import { MeasureJob } from '../bench/measure-job.js';
import type { Measurement, MeasureRequest } from '../bench/requests.js';
import { summarise, type Choice } from '../choice.js';
import { compile } from '../../sim/compile.js';
import type { Job } from '../../sim/job.js';
import { callsIn } from '../../sim/scenario.js';
import { IDLE, kindOf } from '../../sim/schedule.js';
import type { Method, MethodOptions, Setting, Timer } from './method.js';

type Request = Omit<MeasureRequest, 'iterations' | 'warmup'>;

/** A time is the median of some batches, which other programs' bursts of work hardly move. */
const BATCHES = 5;
const BATCH_US = 5000;
const MAX_ITERATIONS = 200;

export function requestFor(setting: Setting, choice: Choice, bytes: number): Request {
  const { name, degrees, parameters } = summarise(choice);
  const type = bytes % 4 === 0 ? 'float32' : 'uint8';
  return {
    benchmark: setting.collective,
    bytes,
    type,
    choice: { algorithm: name, degrees, parameters },
  };
}

/** The one whose slowest rank has the median time. */
export function medianOf(measurements: readonly Measurement[]): Measurement {
  return measurements.toSorted((a, b) => a.maxUs - b.maxUs)[measurements.length >> 1];
}

export async function measureSteadily(job: MeasureJob, request: Request): Promise<Measurement> {
  const pilot = await job.measure({ ...request, iterations: 2, warmup: 2 });
  const batches: Measurement[] = [];
  while (batches.length < BATCHES) {
    // Sized by the least time so far, so that one delay does not leave every batch short.
    const leastUs = Math.min(pilot.maxUs, ...batches.map(({ maxUs }) => maxUs));
    const iterations = Math.min(MAX_ITERATIONS, Math.ceil(BATCH_US / leastUs) + 1);
    batches.push(await job.measure({ ...request, iterations, warmup: 1 }));
  }
  return medianOf(batches);
}

/** The same for two jobs whose ranks take the same steps. */
function fingerprint(job: Job): string {
  const { operations, length, messages } = compile(job);
  const hash = createHash('sha256');
  hash.update(operations.subarray(0, length).filter((operation) => kindOf(operation) !== IDLE));
  for (let each = 0; each < messages.count; each++) {
    hash.update(` ${messages.source(each)} ${messages.destination(each)} ${messages.size(each)}`);
  }
  return hash.digest('base64');
}

/** Times the slowest rank, among real processes on this machine. Once closed, it only remembers. */
class RealTimer implements Timer {
  private job: Promise<MeasureJob> | undefined = undefined;
  private isClosed = false;
  private readonly topology: Topology;
  private readonly times = new Map<string, number>();

  /** @param modules the paths from which the ranks load users' algorithms */
  constructor(
    private readonly setting: Setting,
    private readonly modules?: readonly string[],
  ) {
    this.topology = new Topology(placeOnCluster(setting));
  }

  async timeUs(choice: Choice, bytes: number): Promise<number> {
    const { setting, topology, times } = this;
    // On few ranks many choices do the very same thing, and only noise would tell them apart.
    const key = fingerprint({ ...choice, topology, callOf: callsIn({ ...setting, bytes }) });
    if (!times.has(key) && !this.isClosed) {
      const { nodes, ppn, sockets } = setting;
      this.job ??= MeasureJob.start({ nodes, ppn, sockets, algorithms: this.modules });
      const { maxUs } = await measureSteadily(await this.job, requestFor(setting, choice, bytes));
      times.set(key, maxUs);
    }
    return times.get(key) ?? Infinity;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await (await this.job)?.close();
  }
}

export function realMethod(options: MethodOptions, settings: readonly Setting[]): Method {
  const mostRanks = Math.max(...settings.map(({ nodes, ppn }) => nodes * ppn));
  if (mostRanks > MAX_PROCESSES) {
    throw new UsageError(
      `${mostRanks} real ranks exceed the limit of ${MAX_PROCESSES}; simulate them`,
    );
  }
  const cores = availableParallelism();
  if (mostRanks > cores) {
    options.warn?.(`${mostRanks} ranks share ${cores} cores, so their times are not a cluster's`);
  }
  const source = 'real runs on one machine';
  return {
    description: source,
    basis: { kind: 'measured', source },
    timerFor: (setting) => new RealTimer(setting, options.modules),
  };
}
