import { basename } from 'node:path';
import { runRanks } from '../../../src/testing/index.js';
import { failureOf } from '../../support/ranks.js';

export const ints = (count) => new Int32Array(count);

/** The error that ends a run. `job` is a number of ranks, or `runRanks`'s options. */
export function errorOf(job, program) {
  return failureOf(runRanks(typeof job === 'number' ? { ranks: job } : job, program));
}

/** A report's lines, without their places in the program. */
export function linesOf({ message }) {
  return message.replace(/ at \S+:\d+:\d+/g, '').split('\n  ');
}

/** The caller's file and line, or one so many lines further down, as a report would begin it. */
export function here(below = 0) {
  const [, path, line] = /([^\s(]+):(\d+):\d+/.exec(new Error().stack.split('\n')[2]);
  return `${basename(path)}:${Number(line) + below}:`;
}
