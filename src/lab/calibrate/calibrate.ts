import type { Collective } from '../../ucg/collectives.js';
import { collectiveRendezvousBytes, ucpSettings } from '../../ucp/settings.js';
import { readSettings } from '../../ucs/settings.js';
import { MeasureJob } from '../bench/measure-job.js';
import type { Measurement } from '../bench/requests.js';
import type { OnProgress } from '../progress.js';
import type { Platform } from '../../sim/platform.js';
import { measureSteadily, medianOf, requestFor } from '../sweep/real-runs.js';
import {
  choiceOf,
  fitPlatform,
  predictUs,
  TWO_RANKS,
  type Observation,
  type Probe,
} from './fit.js';

export interface Calibration {
  readonly platform: Platform;
  /** Real runs at sizes that the fit did not see. An error of 0.1 is a prediction 10% too long. */
  readonly checks: readonly (Observation & {
    readonly predictedUs: number;
    readonly error: number;
  })[];
  /** Of the errors' magnitudes. */
  readonly meanError: number;
  readonly worstError: number;
}

const KIB = 1024;

/** Each call is measured at several moments, since a machine's speed drifts. */
const PASSES = 3;

function probes(sizes: readonly number[], algorithms: readonly [Collective, string][]): Probe[] {
  return algorithms.flatMap(([collective, algorithm]) =>
    sizes.map((bytes) => ({ collective, algorithm, bytes })),
  );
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
      const probe = all[done % all.length];
      onProgress?.(done, PASSES * all.length, `${probe.collective} ${probe.algorithm}`);
      const request = requestFor({ ...probe, ...TWO_RANKS }, choiceOf(probe), probe.bytes);
      measurements[done % all.length].push(await measureSteadily(job, request));
    }
    return measurements.map(medianOf);
  } finally {
    await job.close();
  }
}

/** Fits a platform to two real ranks on this machine's TCP, and checks it against other runs. */
export async function calibrate(
  options: { readonly onProgress?: OnProgress } = {},
): Promise<Calibration> {
  const threshold = collectiveRendezvousBytes(readSettings(ucpSettings, process.env));
  const all = [...FITTED, ...CHECKED];
  const measurements = await measureAll(all, options.onProgress);
  const observed = all.map((probe, at) => ({ ...probe, measuredUs: measurements[at].maxUs }));

  // The root of the shortest bcast only sends. Two such overheads must fit in the whole message.
  const [{ minUs, maxUs }] = measurements;
  const known = { overheadShare: Math.min(minUs / maxUs, 0.5), rendezvousBytes: threshold };
  const { version, ...costs } = fitPlatform(observed.slice(0, FITTED.length), known);
  const description = 'Fitted to two ranks over TCP on loopback.';
  const platform = { version, name: 'calibrated', description, ...costs };

  const checks = observed.slice(FITTED.length).map((each) => {
    const predictedUs = predictUs(each, platform);
    return { ...each, predictedUs, error: predictedUs / each.measuredUs - 1 };
  });
  const errors = checks.map(({ error }) => Math.abs(error));
  const meanError = errors.reduce((sum, error) => sum + error) / errors.length;
  return { platform, checks, meanError, worstError: Math.max(...errors) };
}
