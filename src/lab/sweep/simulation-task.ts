import type { Disturbance } from '../../sim/disturbance.js';
import { surelyTakesLonger } from '../../sim/lower-bound.js';
import type { Platform } from '../../sim/platform.js';
import { callsIn, type Scenario } from '../../sim/scenario.js';
import { simulateJob } from '../../sim/simulate-job.js';
import { estimateWork, TooMuchWork } from '../../sim/work.js';
import { placeOnCluster, type Cluster } from '../../ucg/cluster.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { Topology } from '../../ucg/topology.js';
import type { Choice, Tuning } from '../../ucg/tuning.js';

/** What a choice is simulated in. */
export interface Conditions {
  readonly scenario: Scenario;
  readonly platform: Platform;
  readonly disturbance: Disturbance;
  /** A time over this is of no interest. */
  readonly limitUs: number;
  /** A job with more messages is refused. */
  readonly mostMessages: number;
}

/** A choice as plain data: an algorithm is its place among the built-in ones. */
interface PackedChoice {
  readonly algorithm: number;
  readonly tuning: Omit<Tuning, 'inner'>;
  readonly inner: readonly (readonly [string, PackedChoice])[];
}

/** One simulation of a built-in algorithm, which can go to another thread or into a file. */
export interface Task extends Conditions {
  readonly choice: PackedChoice;
}

export function pack({ algorithm, tuning: { inner = {}, ...tuning } }: Choice): PackedChoice {
  return {
    algorithm: builtInRegistry.all.indexOf(algorithm),
    tuning,
    inner: Object.entries(inner).map(([name, choice]) => [name, pack(choice)]),
  };
}

export function unpack({ algorithm, tuning, inner }: PackedChoice): Choice {
  const parts = Object.fromEntries(inner.map(([name, choice]) => [name, unpack(choice)]));
  return {
    algorithm: builtInRegistry.all[algorithm],
    tuning: inner.length > 0 ? { ...tuning, inner: parts } : tuning,
  };
}

/** With neither field, the time is certain to be over the limit. */
export interface Answer {
  readonly timeUs?: number;
  /** It is past the simulator's limits. */
  readonly isRefused?: boolean;
}

/** Below this, simulating costs no more than trying to avoid it. */
const FEW_MESSAGES = 5000;

/** Simulates in this thread. */
export class TaskRunner {
  private readonly topologies = new Map<string, Topology>();

  run({ algorithm, tuning }: Choice, conditions: Conditions): Answer {
    const { scenario, platform, disturbance, limitUs, mostMessages } = conditions;
    const topology = this.topologyOf(scenario);
    const job = { algorithm, tuning, topology, callOf: callsIn(scenario) };
    const isRuledOut = (): boolean =>
      limitUs < Infinity && surelyTakesLonger(job, platform, limitUs);
    try {
      const { messages } =
        Math.min(limitUs, mostMessages) < Infinity ? estimateWork(job) : { messages: 0 };
      if (messages > FEW_MESSAGES && isRuledOut()) return {};
      if (messages > mostMessages) return { isRefused: true };
      return { timeUs: simulateJob(job, platform, disturbance).timeUs };
    } catch (error) {
      if (!(error instanceof TooMuchWork)) throw error;
      return isRuledOut() ? {} : { isRefused: true };
    }
  }

  private topologyOf(cluster: Cluster): Topology {
    const key = `${cluster.nodes} ${cluster.ppn}`;
    const topology = this.topologies.get(key) ?? new Topology(placeOnCluster(cluster));
    this.topologies.set(key, topology);
    return topology;
  }
}
