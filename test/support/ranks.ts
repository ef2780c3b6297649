import { expect } from 'vitest';
import { runRanks } from '../../src/testing/index.js';

export const pause = (ms = 5) => new Promise((resolve) => setTimeout(resolve, ms));

/** The error of a call that must fail. */
export const failureOf = (call) =>
  call.then(
    () => expect.unreachable('the call succeeded'),
    (error) => error,
  );

/** What `program` returns on each rank. `job` is a number of ranks, or `runRanks`'s options. */
export async function resultsOf(job, program) {
  return (await runRanks(typeof job === 'number' ? { ranks: job } : job, program)).results;
}
