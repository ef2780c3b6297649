import { createHash } from 'node:crypto';
import { placeOnCluster } from '../../ucg/cluster.js';
import { Topology } from '../../ucg/topology.js';
import { MeasureJob } from '../bench/measure-job.js';
import type { Measurement, MeasureRequest } from '../bench/requests.js';
import { summarise, type Choice } from '../choice.js';
import { compile } from '../../sim/compile.js';
import type { Job } from '../../sim/job.js';
import { callsIn } from '../../sim/scenario.js';
import { IDLE, kindOf } from '../../sim/schedule.js';
import type { Setting, Timer } from './timer.js';

type Request = Omit<MeasureRequest, 'iterations' | 'warmup'>;

/** A time is the median of some batches, which other programs' bursts of work hardly move. */
const BATCHES = 5;
const BATCH_US = 5000;
const MAX_ITERATIONS = 200;

export function requestFor(setting: Setting, choice: Choice, bytes: number): Request {
  const { algorithm, degrees } = summarise(choice);
  const type = bytes % 4 === 0 ? 'float32' : 'uint8';
  return { benchmark: setting.collective, bytes, type, choice: { algorithm, degrees } };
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

/**
 * Times the slowest rank, among real processes on this machine.
 *
 * @param modules the paths from which the ranks load users' algorithms
 */
export async function realTimer(setting: Setting, modules?: readonly string[]): Promise<Timer> {
  const { nodes, ppn, sockets } = setting;
  const job = await MeasureJob.start({ nodes, ppn, sockets, algorithms: modules });
  const topology = new Topology(placeOnCluster(setting));
  // On few ranks many choices do the very same thing, and only noise would tell them apart.
  const times = new Map<string, number>();
  return {
    async timeUs(choice, bytes) {
      const key = fingerprint({ ...choice, topology, callOf: callsIn({ ...setting, bytes }) });
      const request = requestFor(setting, choice, bytes);
      const timeUs = times.get(key) ?? (await measureSteadily(job, request)).maxUs;
      times.set(key, timeUs);
      return timeUs;
    },
    close: () => job.close(),
  };
}
