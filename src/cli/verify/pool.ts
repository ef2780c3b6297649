// Algorithms are verified in threads: every core can then work, and a stuck one can be stopped.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { thisPackage } from '../../files/find-package.js';
import { describeAlgorithm, type Algorithm } from '../../ucg/algorithm.js';
import { UsageError } from '../../ucs/errors.js';
import { failedOutcome, type Outcome } from '../../verify/outcome.js';
import { Pulse } from './pulse.js';
import type { Reply, Setup, Task } from './worker.js';

export interface Job {
  readonly algorithm: Algorithm;
  readonly task: Task;
}

/** Counting looks, not time, keeps a machine that was asleep from blaming the algorithm. */
const LOOK_MS = 100;
const SILENT_LOOKS = 50;
const MOST_THREADS = 8;
const HEAP_LIMITS = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 96 };

class Thread {
  stopped = false;
  private readonly pulse = new Pulse();
  private readonly worker: Worker;
  private readonly ready: Promise<unknown>;

  constructor(modules: readonly string[]) {
    const workerData: Setup = { modules, pulse: this.pulse.memory };
    const file = join(thisPackage(), 'dist', 'verify-worker.js');
    this.worker = new Worker(file, { workerData, resourceLimits: HEAP_LIMITS });
    this.ready = once(this.worker, 'message');
  }

  async perform({ algorithm, task }: Job): Promise<Outcome> {
    await this.ready;
    const reply = await this.ask(task, describeAlgorithm(algorithm));
    if (typeof reply === 'object') {
      if ('refusal' in reply) throw new UsageError(reply.refusal);
      return reply;
    }
    await this.stop();
    const { rank, step, trial } = this.pulse.lastPlace();
    const message = `rank ${rank} ${reply} on its way to step ${step}; look for a loop that never yields`;
    const finding = { kind: 'endless', rank, step, message } as const;
    return failedOutcome(algorithm, 1, { trial, finding }, task, []);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker.terminate();
  }

  /** Gives the reply, or says how the worker failed to give one. */
  private ask(task: Task, name: string): Promise<Exclude<Reply, string> | string> {
    const { worker, pulse } = this;
    let timer: NodeJS.Timeout;
    const reply = new Promise<Reply | string>((resolve, reject) => {
      let [beats, silent] = [pulse.beats, 0];
      timer = setInterval(() => {
        [beats, silent] = [pulse.beats, pulse.beats === beats ? silent + 1 : 0];
        if (silent === SILENT_LOOKS) resolve(`is stopped after ${(silent * LOOK_MS) / 1000} s`);
      }, LOOK_MS);
      worker.on('message', resolve);
      worker.on('exit', () => reject(new UsageError(`${name} ends the process; throw instead`)));
      worker.on('error', (error: NodeJS.ErrnoException) => {
        if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') resolve('runs out of memory');
        else reject(error);
      });
      worker.postMessage(task);
    });
    return reply.finally(() => {
      clearInterval(timer);
      for (const event of ['message', 'exit', 'error']) worker.removeAllListeners(event);
    });
  }
}

/** Gives the outcomes in the order of the jobs, each as soon as it is known. */
export async function* performAll(
  modules: readonly string[],
  jobs: readonly Job[],
): AsyncGenerator<Outcome> {
  const threads = new Set<Thread>();
  const settlers: ((outcome: Promise<Outcome>) => void)[] = [];
  const outcomes = jobs.map(() => new Promise<Outcome>((resolve) => settlers.push(resolve)));
  // Only the first error is reported.
  for (const outcome of outcomes) outcome.catch(() => undefined);
  let next = 0;
  async function work(): Promise<void> {
    for (let thread: Thread | undefined; next < jobs.length;) {
      if (thread === undefined || thread.stopped) threads.add((thread = new Thread(modules)));
      const index = next++;
      settlers[index](thread.perform(jobs[index]));
      await outcomes[index].catch(() => (next = jobs.length));
    }
  }
  for (let count = Math.min(availableParallelism(), MOST_THREADS); count > 0; count--) void work();
  try {
    for (const outcome of outcomes) yield await outcome;
  } finally {
    next = jobs.length;
    await Promise.all([...threads].map((thread) => thread.stop()));
  }
}
