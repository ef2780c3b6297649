import { rmSync } from 'node:fs';
import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from 'node:worker_threads';
import { compileModule } from '../files/compile-module.js';
import { thisPackage } from '../files/find-package.js';
import { makeTemporaryFolder } from '../files/temporary-folder.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import type { Verdict } from './check-answer.js';

export interface GraderOrder {
  readonly lesson: number;
  readonly path: string;
  readonly port: MessagePort;
}

export type GraderMessage = { readonly line: string } | Verdict;

export interface Grade extends Verdict {
  /** What the answer printed, each line once. */
  readonly output: readonly string[];
  readonly timedOut: boolean;
}

const MOST_MEMORY_MB = 2048;

async function gradeInThread(lesson: number, path: string, seconds: number): Promise<Grade> {
  const { port1: reports, port2: port } = new MessageChannel();
  const worker = new Worker(new URL('course-grader.js', import.meta.url), {
    workerData: [{ lesson, path, port } satisfies GraderOrder],
    transferList: [port],
    resourceLimits: { maxOldGenerationSizeMb: MOST_MEMORY_MB },
  });
  const output: string[] = [];
  let timer: NodeJS.Timeout | undefined;
  const outcome = await new Promise<Omit<Grade, 'output'>>((resolve) => {
    const hear = (heard: GraderMessage): void => {
      if ('line' in heard) output.push(heard.line);
      else resolve({ ...heard, timedOut: false });
    };
    const fail = (message: string, timedOut = false): void => {
      // The thread's end may be noticed before its last messages.
      for (let next; (next = receiveMessageOnPort(reports));) hear(next.message as GraderMessage);
      resolve({ solved: false, message, timedOut });
    };
    reports.on('message', hear);
    worker.on('error', (error) =>
      fail(`It threw where nothing could catch it: ${messageOf(error)}`),
    );
    worker.on('exit', () => fail('It called process.exit(), or waits for what will never come.'));
    const tooLong = `It was stopped after ${seconds} s. Is there a loop that never ends?`;
    timer = setTimeout(() => fail(tooLong, true), 1000 * seconds);
  });
  clearTimeout(timer);
  reports.close();
  await worker.terminate();
  return { ...outcome, output };
}

/** Checks the answer in a file, within a time limit. */
export async function grade(lesson: number, path: string, seconds: number): Promise<Grade> {
  const folder = makeTemporaryFolder();
  try {
    // As one file, the answer can be evaluated afresh together with all that it imports.
    const compiled = await compileModule(path, folder, { packageRoot: thisPackage() });
    return await gradeInThread(lesson, compiled ?? path, seconds);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { solved: false, message: error.message, timedOut: false, output: [] };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
