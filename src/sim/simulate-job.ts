import { MAIN_STRAND } from '../ucg/strands.js';
import type { Level } from '../ucg/topology.js';
import { compile } from './compile.js';
import { Chance, type Disturbance } from './disturbance.js';
import { faultIn, type Job } from './job.js';
import type { Network } from './network.js';
import { LEVELS, type Platform } from './platform.js';
import { Processors } from './processors.js';
import { Recorder, type Timeline } from './timeline.js';

/** A timeline holds an object for each step and message. */
const MAX_RECORDED_OPERATIONS = 5_000_000;

export interface RunOptions extends Disturbance {
  /** Records the times of every step and message. */
  readonly timeline?: boolean;
}

export interface Traffic {
  readonly messages: number;
  readonly bytes: number;
}

export interface Outcome extends Traffic {
  /** From the start until the last rank has finished. */
  readonly timeUs: number;
  /** The same, from when the last rank entered the call. It differs only if ranks start late. */
  readonly sinceLastArrivalUs: number;
  /** The longest chain of communication steps, each waiting on the one before. */
  readonly steps: number;
  readonly levels: Readonly<Record<Level, Traffic>>;
  readonly timeline?: Timeline;
}

/** @param mostOperations gives up early, with `TooMuchWork`, on a job that has more */
export function simulateJob(
  job: Job,
  platform: Platform,
  options: RunOptions = {},
  mostOperations = options.timeline ? MAX_RECORDED_OPERATIONS : Infinity,
): Outcome {
  const chance = new Chance(options, job.topology.layout.ranks);
  const schedule = compile(job, mostOperations);
  const recorder = options.timeline ? new Recorder(schedule) : undefined;
  const processors = new Processors(schedule, job.topology, platform, chance, recorder);
  const levels = prepareMessages(processors.network, platform, recorder);
  const lastArrivalUs = greatest(processors.clocks.timesUs);
  const stuck = processors.run();
  if (stuck >= 0) throw faultIn(job, `deadlocks, with rank ${stuck} among those that wait`);

  const timeUs = greatest(processors.clocks.timesUs);
  return {
    timeUs,
    sinceLastArrivalUs: timeUs - lastArrivalUs,
    steps: greatest(processors.depths),
    messages: schedule.messages.count,
    bytes: LEVELS.reduce((sum, level) => sum + levels[level].bytes, 0),
    levels,
    ...(recorder && { timeline: { steps: recorder.steps, messages: recorder.messages } }),
  };
}

/** Counts them on the way, since a pass over tens of millions is not free. */
function prepareMessages(
  network: Network,
  { rendezvousBytes = Infinity }: Platform,
  recorder: Recorder | undefined,
): Outcome['levels'] {
  const { messages } = network;
  const totals = LEVELS.map(() => ({ messages: 0, bytes: 0 }));
  for (let message = 0; message < messages.count; message++) {
    const level = messages.route(message);
    const rendezvous = messages.size(message) >= rendezvousBytes;
    totals[level].messages++;
    totals[level].bytes += messages.size(message);
    recorder?.addMessage(message, LEVELS[level], rendezvous);
    network.prepare(message, rendezvous, messages.strand(message) !== MAIN_STRAND);
  }
  return { socket: totals[0], node: totals[1], network: totals[2] };
}

function greatest(values: Float64Array | Int32Array): number {
  let most = 0;
  for (let index = 0; index < values.length; index++) most = Math.max(most, values[index]);
  return most;
}
