import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { thisPackage } from '../../files/find-package.js';
import { UsageError } from '../../ucs/errors.js';
import type { Answer, Task } from './simulation-task.js';

/** The largest simulation takes about 3 GB. */
const BYTES_A_THREAD = 3 * 2 ** 30;

interface Order {
  readonly task: Task;
  resolve(answer: Answer): void;
  reject(error: Error): void;
}

export function workerFile(): string {
  return join(thisPackage(), 'dist', 'sweep-worker.js');
}

/** One for each core, as far as the memory goes. */
export function usableThreads(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / BYTES_A_THREAD)));
}

/** Simulates built-in algorithms on other threads, in the order asked. */
export class ThreadPool {
  private readonly waiting: Order[] = [];
  private readonly running = new Map<Worker, Order | undefined>();

  constructor(threads: number) {
    while (this.running.size < threads) this.startWorker();
  }

  run(task: Task): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, resolve, reject });
      for (const [worker, order] of this.running) if (!order) this.feed(worker);
    });
  }

  async close(): Promise<void> {
    const workers = [...this.running.keys()];
    this.running.clear();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  private startWorker(): void {
    // Options such as `--input-type` are for the main program, and would stop a thread.
    const worker = new Worker(workerFile(), { execArgv: [] });
    this.running.set(worker, undefined);
    worker.on('message', (answer: Answer) => {
      this.running.get(worker)?.resolve(answer);
      if (this.running.has(worker)) this.feed(worker);
    });
    worker.on('error', (cause) => {
      // A thread's error arrives as a copy, which has lost its class.
      const isUsers = cause.name === 'UsageError';
      this.running.get(worker)?.reject(isUsers ? new UsageError(cause.message) : cause);
    });
  }

  private feed(worker: Worker): void {
    const order = this.waiting.shift();
    this.running.set(worker, order);
    if (order) worker.postMessage(order.task);
  }
}
