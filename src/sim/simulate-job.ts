import type { Level } from '../ucg/topology.js';
import { compile } from './compile.js';
import { Chance, type Disturbance } from './disturbance.js';
import { faultIn, type Job } from './job.js';
import { Network, type Traffic } from './network.js';
import { LEVELS, type Platform } from './platform.js';
import { Processors } from './processors.js';
import { Recorder, type Timeline } from './timeline.js';
import { overLimit, TooMuchWork } from './work.js';

/** A timeline holds an object for each step and message. */
const MAX_RECORDED_OPERATIONS = 5_000_000;

export interface RunOptions extends Disturbance {
  /** Records the times of every step and message. */
  readonly timeline?: boolean;
}

export interface Outcome extends Traffic {
  /** From the start until the last rank has finished. */
  readonly timeUs: number;
  /** The longest chain of communication steps, each waiting on the one before. */
  readonly steps: number;
  readonly levels: Readonly<Record<Level, Traffic>>;
  readonly timeline?: Timeline;
}

export function simulateJob(job: Job, platform: Platform, options: RunOptions = {}): Outcome {
  const chance = new Chance(options, job.topology.layout.ranks);
  const schedule = compile(job);
  if (options.timeline && schedule.length > MAX_RECORDED_OPERATIONS) {
    const amount = `a timeline of ${schedule.length.toLocaleString('en')} operations`;
    throw new TooMuchWork(job, overLimit(amount, MAX_RECORDED_OPERATIONS));
  }
  const recorder = options.timeline ? new Recorder(schedule) : undefined;
  const network = new Network(schedule, job.topology, platform, chance, recorder);
  const processors = new Processors(schedule, network, platform, chance, recorder);
  const stuck = processors.run();
  if (stuck >= 0) throw faultIn(job, `deadlocks, with rank ${stuck} among those that wait`);

  const levels = network.traffic;
  return {
    timeUs: processors.clocks.reduce((latest, time) => Math.max(latest, time)),
    steps: processors.depths.reduce((deepest, depth) => Math.max(deepest, depth)),
    messages: schedule.messages.count,
    bytes: LEVELS.reduce((sum, level) => sum + levels[level].bytes, 0),
    levels,
    ...(recorder && { timeline: { steps: recorder.steps, messages: recorder.messages } }),
  };
}
