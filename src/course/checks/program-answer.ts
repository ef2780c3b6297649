// What the checks share whose answer is a function that each rank runs.
import type { Communicator } from '../../mpi/communicator.js';
import type { RunOptions } from '../../testing/run-options.js';
import { runRanks, type RunResult } from '../../testing/run-ranks.js';
import { messageOf } from '../../ucs/errors.js';
import type { LoadAnswer } from './check.js';

/** Under this setting every send waits for its receive, as MPI allows any send to. */
export const NO_BUFFERING = { UCX_RNDV_THRESH: '0' };

/** Simulated time, in which only messages and declared work count. */
export function onTextbook(ranks: number): RunOptions {
  return { nodes: ranks, ppn: 1, platform: 'textbook', compute: 'declared' };
}

/** A rank that starts so late outlasts all the others' messages, so none of its own is in time by luck. */
export const LATE_SECONDS = 1;

export async function loadFunction<Answer>(load: LoadAnswer): Promise<Answer> {
  const answer = await load();
  if (typeof answer === 'function') return answer as Answer;
  throw new Error('Its default export must be a function, as in the exercise.');
}

/** One copy for each rank, so that data can pass between them only in messages. */
export async function loadCopies<Answer>(load: LoadAnswer, ranks: number): Promise<Answer[]> {
  const copies: Answer[] = [];
  while (copies.length < ranks) copies.push(await loadFunction(load));
  return copies;
}

/** Whole numbers that cannot be guessed, and whose sums are exact. */
export function secrets(count: number): Int32Array {
  const values = new Int32Array(count);
  const mostAtOnce = 2 ** 14;
  for (let start = 0; start < count; start += mostAtOnce) {
    crypto.getRandomValues(values.subarray(start, start + mostAtOnce));
  }
  return values;
}

/** Runs the ranks, with every warning a failure, and so not logged as well. `what` names the case in its message. */
export async function runCase<Result>(
  what: string,
  options: RunOptions,
  program: (world: Communicator) => Promise<Result>,
): Promise<RunResult<Result>> {
  try {
    return await runRanks({ ...options, werror: true, log: () => undefined }, program);
  } catch (cause) {
    throw new Error(`${what}: ${messageOf(cause)}`, { cause });
  }
}

/** A rank has one processor, so work that it starts together still takes turns. */
export function processorOf(world: Communicator): (seconds: number) => Promise<void> {
  let last = Promise.resolve();
  return (seconds) => (last = last.then(() => world.compute(seconds)));
}
