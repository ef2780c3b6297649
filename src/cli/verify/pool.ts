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

const LOOK_MS = 100;
const SILENT_SECONDS = 5;
/** An array that outgrows V8's limit ends the whole process, so its loop is stopped before that. */
const SILENT_BYTES = 2 ** 29;
const OUT_OF_MEMORY = 'fills the memory';
const MOST_THREADS = 8;
const HEAP_LIMITS = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 96 };

function usage(): { seconds: number; bytes: number } {
  const { user, system } = process.cpuUsage();
  return { seconds: (user + system) / 1e6, bytes: process.memoryUsage.rss() };
}

class Thread {
  stopped = false;
  private readonly pulse = new Pulse();
  private readonly worker: Worker;
  private readonly ready: Promise<unknown>;

  constructor(modules: readonly string[]) {
    const workerData: Setup = { modules, memory: this.pulse.memory };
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
      let [beaten, looks] = [usage(), 0];
      timer = setInterval(() => {
        const now = usage();
        if (pulse.hasBeaten()) [beaten, looks] = [now, 0];
        // Time in which the process got no core is not the algorithm's fault.
        const silent = Math.min((++looks * LOOK_MS) / 1000, now.seconds - beaten.seconds);
        if (silent > SILENT_SECONDS) resolve(`is stopped after ${SILENT_SECONDS} s`);
        if (now.bytes - beaten.bytes > SILENT_BYTES) resolve(OUT_OF_MEMORY);
      }, LOOK_MS);
      worker.on('message', resolve);
      worker.on('exit', () => reject(new UsageError(`${name} ends the process; throw instead`)));
      worker.on('error', (error: NodeJS.ErrnoException) => {
        if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') resolve(OUT_OF_MEMORY);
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
