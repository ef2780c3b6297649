import { placeOnCluster } from '../../ucg/cluster.js';
import { Topology } from '../../ucg/topology.js';
import type { Choice } from '../choice.js';
import type { Disturbance } from '../../sim/disturbance.js';
import { surelyTakesLonger } from '../../sim/lower-bound.js';
import type { Platform } from '../../sim/platform.js';
import { callsIn, type Scenario } from '../../sim/scenario.js';
import { simulateJob } from '../../sim/simulate-job.js';
import { estimateWork } from '../../sim/work.js';

/** One collective on one layout. */
export type Setting = Omit<Scenario, 'bytes'>;

/** Times choices in one setting, by simulation or by real runs. */
export interface Timer {
  /** May give undefined instead of a time that is certain to be over `limitUs`. */
  timeUs(choice: Choice, bytes: number, limitUs: number): Promise<number | undefined>;
  close(): Promise<void>;
}

/** Below this, simulating costs no more than trying to avoid it. */
const FEW_MESSAGES = 5000;

export function simulatedTimer(setting: Setting, platform: Platform, options: Disturbance): Timer {
  const topology = new Topology(placeOnCluster(setting));
  return {
    async timeUs({ algorithm, tuning }, bytes, limitUs) {
      const job = { algorithm, tuning, topology, callOf: callsIn({ ...setting, bytes }) };
      const avoidable = limitUs < Infinity && estimateWork(job).messages > FEW_MESSAGES;
      if (avoidable && surelyTakesLonger(job, platform, limitUs)) return undefined;
      return simulateJob(job, platform, options).timeUs;
    },
    close: async () => undefined,
  };
}
