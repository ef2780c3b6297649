import { UsageError } from '../ucs/errors.js';
import { describeAlgorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { isBatch } from '../ucg/steps.js';
import { faultIn, programOf, type Job } from './job.js';

/** About 3 GB of memory. */
export const MAX_MESSAGES = 50_000_000;

/** Sends, receives, reductions and copies together. */
const MAX_OPERATIONS = 4 * MAX_MESSAGES;

/** More than the root of a linear algorithm does on the largest job. */
export const MAX_OPERATIONS_OF_A_RANK = 2 ** 23;

/** Where each rank handles every rank's count, work grows as the square of the ranks. */
const MAX_COUNTS = 16_384 * 16_385;

/** Where the sampled ranks lie among all. They miss roots and leaders, which are untypical. */
const SAMPLES = [0.382, 0.618, 0.854];

const TRANSFERS = new Set(['send', 'recv', 'sendValues', 'recvValues']);

export class TooMuchWork extends UsageError {
  constructor(
    job: Job,
    /** Such as "needs about 9,000 messages, over the limit of 5,000". */
    readonly reason: string,
  ) {
    const subject = `${describeAlgorithm(job.algorithm)} on ${job.topology.layout.ranks} ranks`;
    super(`${subject} ${reason}; simulate fewer ranks or another algorithm`);
  }
}

export interface Work {
  readonly messages: number;
  readonly operations: number;
}

export function overLimit(amount: string, limit: number): string {
  return `needs ${amount}, over the limit of ${limit.toLocaleString('en')}`;
}

/** Estimates a job from a few of its ranks, and refuses one that is past the limits. */
export function estimateWork(job: Job): Work {
  const { ranks } = job.topology.layout;
  const refuseOver = (limit: number, amount: number, unit: string): void => {
    if (amount <= limit) return;
    throw new TooMuchWork(job, overLimit(`about ${amount.toLocaleString('en')} ${unit}`, limit));
  };
  const { vector, rooted } = COLLECTIVE_TRAITS[job.algorithm.collective];
  if (vector && !rooted) refuseOver(MAX_COUNTS, ranks * ranks, 'block counts');

  const typical = typicalRank(job);
  const messages = Math.ceil((typical.transfers * ranks) / 2);
  refuseOver(MAX_COUNTS, typical.values * ranks, 'block counts');
  refuseOver(MAX_MESSAGES, messages, 'messages');
  const operations = typical.operations * ranks;
  refuseOver(MAX_OPERATIONS, operations, 'operations');
  return { messages, operations };
}

function typicalRank(job: Job): Sample {
  const { ranks } = job.topology.layout;
  const [first, ...others] = SAMPLES.map((place) => Math.floor(place * ranks));
  const sample = sampleRank(job, first, Infinity);
  // If the first is past the limit, the others need only confirm that, which keeps a refusal quick.
  const share = (2 * MAX_MESSAGES) / ranks;
  const enough = sample.transfers > share ? share : Infinity;
  const samples = others.map((rank) => sampleRank(job, rank, enough));
  if (samples.some(({ transfers }) => transfers > enough)) return sample;
  return [sample, ...samples].sort((a, b) => a.transfers - b.transfers)[1];
}

interface Sample {
  operations: number;
  transfers: number;
  values: number;
}

/** Counts one rank's steps, up to the first that depends on another rank's values. */
function sampleRank(job: Job, rank: number, enoughTransfers: number): Sample {
  const sample = { operations: 1, transfers: 0, values: 0 };
  for (const step of programOf(job, rank).steps) {
    for (const action of isBatch(step) ? step : [step]) {
      sample.operations++;
      if (TRANSFERS.has(action?.kind)) sample.transfers++;
      if (action?.kind === 'recvValues') sample.values += action.values.length;
    }
    if (sample.values > 0 || sample.transfers > enoughTransfers) break;
    if (sample.operations > MAX_OPERATIONS_OF_A_RANK) {
      throw faultIn(job, `does not come to an end on rank ${rank}`);
    }
  }
  return sample;
}
