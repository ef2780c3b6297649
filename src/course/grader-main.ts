// The thread in which `grade` runs an answer, so that it can be stopped whatever it does.
import { Console } from 'node:console';
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { workerData } from 'node:worker_threads';
import { importUserModule } from '../files/import-module.js';
import { checkAnswer } from './check-answer.js';
import { distinctLines } from './distinct-lines.js';
import type { GraderMessage, GraderOrder } from './grade.js';

// Taken out, so that the answer cannot hand in a verdict of its own.
const { lesson, path, port } = (workerData as GraderOrder[]).pop() as GraderOrder;
const tell = (message: GraderMessage): void => port.postMessage(message);

const print = distinctLines((line) => tell({ line }));
const output = new Writable({
  write(chunk, _, done): void {
    print(String(chunk));
    done();
  },
});
globalThis.console = new Console(output);
process.stdout.write = process.stderr.write = output.write.bind(output) as never;

let copies = 0;

/** The first import sets up the loader that the file needs. The others get past Node's two caches. */
function loadCopy(): Promise<Record<string, unknown>> {
  if (copies++ === 0) return importUserModule(path, 'answer');
  const file = realpathSync(path);
  delete createRequire(file).cache[file];
  return import(`${pathToFileURL(file).href}?copy=${copies}`);
}

const { solved, message } = await checkAnswer(lesson, loadCopy);
tell({ solved, message });
