import type { Platform } from '../../sim/platform.js';
import type { Collective } from '../../ucg/collectives.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { collectiveRendezvousBytes, ucpSettings } from '../../ucp/settings.js';
import { readSettings } from '../../ucs/settings.js';
import { MeasureJob } from '../bench/measure-job.js';
import type { Measurement } from '../bench/requests.js';
import type { Choice } from '../choice.js';
import type { OnProgress } from '../progress.js';
import { DEFAULT_TUNING } from '../sweep/knobs.js';
import { measureSteadily, medianOf, requestFor } from '../sweep/real-runs.js';
import type { Fitted } from './calibrate.js';
import { fit, observe, rounded, type Observation } from './fit.js';

const TWO_RANKS = { nodes: 2, ppn: 1 };

/** One call on two ranks. */
interface Probe {
  readonly scenario: Observation['scenario'];
  readonly choice: Choice;
}

/** What the fit is told. */
interface Known {
  /** The part of a short message's time that its sender is busy: up to a half. */
  readonly overheadShare: number;
  readonly rendezvousBytes: number;
}

/** What the fit finds, with the figures that it starts from. */
const START = { alphaUs: 10, bandwidthGBps: 1, reduceGBps: 2, copyGBps: 8 };
const ITERATIONS = 50;

const KIB = 1024;

/** Each call is measured at several moments, since a machine's speed drifts. */
const PASSES = 3;

function probes(sizes: readonly number[], algorithms: readonly [Collective, string][]): Probe[] {
  return algorithms.flatMap(([collective, name]) => {
    const choice = { algorithm: builtInRegistry.get(collective, name), tuning: DEFAULT_TUNING };
    return sizes.map((bytes) => ({ scenario: { ...TWO_RANKS, collective, bytes }, choice }));
  });
}

/** One message; an exchange and a copy; and those with a reduction. */
export const FITTED = probes(
  [8, KIB, 16 * KIB, 128 * KIB, 512 * KIB, 2048 * KIB],
  [
    ['bcast', 'binomial'],
    ['allgatherv', 'ring'],
    ['allreduce', 'recursive-doubling'],
  ],
);

const CHECKED = probes(
  [64, 4 * KIB, 64 * KIB, 1024 * KIB],
  [
    ['allreduce', 'recursive-doubling'],
    ['allreduce', 'ring'],
    ['allreduce', 'rabenseifner'],
    ['bcast', 'binomial'],
    ['bcast', 'van-de-geijn'],
    ['allgatherv', 'bruck'],
    ['reduce', 'knomial'],
  ],
);

async function measureAll(all: readonly Probe[], onProgress?: OnProgress): Promise<Measurement[]> {
  const job = await MeasureJob.start(TWO_RANKS);
  try {
    const measurements = all.map((): Measurement[] => []);
    for (let done = 0; done < PASSES * all.length; done++) {
      const { scenario, choice } = all[done % all.length];
      onProgress?.(done, PASSES * all.length, `${scenario.collective} ${choice.algorithm.name}`);
      const request = requestFor(scenario, choice, scenario.bytes);
      measurements[done % all.length].push(await measureSteadily(job, request));
    }
    return measurements.map(medianOf);
  } finally {
    await job.close();
  }
}

export function fitLoopback(observations: readonly Observation[], known: Known): Platform {
  const { overheadShare, rendezvousBytes } = known;
  // Every message between ranks on this machine goes through TCP, so the levels are alike.
  const platformWith = ({ alphaUs, bandwidthGBps, ...work }: typeof START): Platform => {
    const [latencyUs, overheadUs] = [alphaUs * (1 - 2 * overheadShare), alphaUs * overheadShare];
    const link = { latencyUs, overheadUs, gapUs: 0, bandwidthGBps };
    return {
      version: 1,
      name: 'calibrated',
      description: 'Fitted to two ranks over TCP on loopback.',
      levels: { socket: link, node: link, network: link },
      ...work,
      ...(rendezvousBytes < Infinity && { rendezvousBytes }),
      sharedCard: false,
    };
  };
  return rounded(platformWith(fit(observations, START, platformWith, ITERATIONS)));
}

/** Fits a platform to two real ranks on this machine's TCP. */
export async function fitThisMachine(onProgress?: OnProgress): Promise<Fitted> {
  const threshold = collectiveRendezvousBytes(readSettings(ucpSettings, process.env));
  const all = [...FITTED, ...CHECKED];
  const measurements = await measureAll(all, onProgress);
  const observed = all.map(({ scenario, choice }, at) =>
    observe(scenario, choice, measurements[at].maxUs),
  );

  // The root of the shortest bcast only sends. Two such overheads must fit in the whole message.
  const [{ minUs, maxUs }] = measurements;
  const known = { overheadShare: Math.min(minUs / maxUs, 0.5), rendezvousBytes: threshold };
  const platform = fitLoopback(observed.slice(0, FITTED.length), known);
  return { platform, unseen: observed.slice(FITTED.length) };
}
