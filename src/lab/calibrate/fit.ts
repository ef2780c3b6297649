import { placeOnCluster } from '../../ucg/cluster.js';
import type { Collective } from '../../ucg/collectives.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { Topology } from '../../ucg/topology.js';
import type { Choice } from '../choice.js';
import type { Platform } from '../../sim/platform.js';
import { callsIn } from '../../sim/scenario.js';
import { simulateJob } from '../../sim/simulate-job.js';
import { DEFAULT_TUNING } from '../sweep/trials.js';

export const TWO_RANKS = { nodes: 2, ppn: 1 };

/** One call on two ranks. */
export interface Probe {
  readonly collective: Collective;
  readonly algorithm: string;
  readonly bytes: number;
}

export interface Observation extends Probe {
  readonly measuredUs: number;
}

/** What the fit is told. */
export interface Known {
  /** The part of a short message's time that its sender is busy: up to a half. */
  readonly overheadShare: number;
  readonly rendezvousBytes: number;
}

/** What the fit finds, with the figures that it starts from. */
const START = { alphaUs: 10, bandwidthGBps: 1, reduceGBps: 2, copyGBps: 8 };
type Unknowns = typeof START;

/** A cost that the times do not show would otherwise shrink for ever. */
const [LEAST, MOST] = [0.001, 100_000];

export function choiceOf({ collective, algorithm }: Probe): Choice {
  return { algorithm: builtInRegistry.get(collective, algorithm), tuning: DEFAULT_TUNING };
}

export function predictUs(probe: Probe, platform: Platform): number {
  const topology = new Topology(placeOnCluster(TWO_RANKS));
  const job = { ...choiceOf(probe), topology, callOf: callsIn({ ...probe, ...TWO_RANKS }) };
  return simulateJob(job, platform).timeUs;
}

/** Every message between ranks on this machine goes through TCP, so the levels are alike. */
function platformWith(unknowns: Unknowns, { overheadShare, rendezvousBytes }: Known): Platform {
  const round = (value: number): number => Number(value.toPrecision(3));
  const link = {
    latencyUs: round(unknowns.alphaUs * (1 - 2 * overheadShare)),
    overheadUs: round(unknowns.alphaUs * overheadShare),
    gapUs: 0,
    bandwidthGBps: round(unknowns.bandwidthGBps),
  };
  return {
    version: 1,
    levels: { socket: link, node: link, network: link },
    reduceGBps: round(unknowns.reduceGBps),
    copyGBps: round(unknowns.copyGBps),
    ...(rendezvousBytes < Infinity && { rendezvousBytes }),
    sharedCard: false,
  };
}

/**
 * Finds the platform whose simulated times are nearest to the observed ones, by ratio. It scales
 * one figure at a time, in ever finer steps.
 */
export function fitPlatform(observations: readonly Observation[], known: Known): Platform {
  const misfit = (unknowns: Unknowns): number => {
    const platform = platformWith(unknowns, known);
    const logRatio = (each: Observation): number =>
      Math.log(predictUs(each, platform) / each.measuredUs);
    return observations.reduce((sum, each) => sum + logRatio(each) ** 2, 0);
  };
  let best = { unknowns: START, misfit: misfit(START) };
  for (let step = 2; step > 1.005;) {
    const before = best;
    for (const name of Object.keys(START) as (keyof Unknowns)[]) {
      for (const factor of [step, 1 / step]) {
        const value = Math.min(MOST, Math.max(LEAST, best.unknowns[name] * factor));
        const unknowns = { ...best.unknowns, [name]: value };
        const tried = { unknowns, misfit: misfit(unknowns) };
        if (tried.misfit < best.misfit) best = tried;
      }
    }
    if (best === before) step = Math.sqrt(step);
  }
  return platformWith(best.unknowns, known);
}
