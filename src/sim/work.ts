import { UsageError } from '../ucs/errors.js';
import { describeAlgorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { isBatch, type Action, type Steps } from '../ucg/steps.js';
import { MAIN_STRAND } from '../ucg/strands.js';
import { faultIn, isSideBySide, programOf, strandsOf, type Job } from './job.js';

/** About 3 GB of memory. */
export const MAX_MESSAGES = 50_000_000;

/** Sends, receives, reductions and copies together. */
const MAX_OPERATIONS = 4 * MAX_MESSAGES;

/** More than the root of a linear algorithm does on the largest job. */
const MAX_OPERATIONS_OF_A_RANK = 2 ** 23;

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

function sampleRank(job: Job, rank: number, enoughTransfers: number): Sample {
  const sample = { operations: 1, transfers: 0, values: 0 };
  walkRank(job, rank, (actions) => {
    sample.operations += Math.max(1, actions.length);
    for (const action of actions) {
      if (TRANSFERS.has(action?.kind)) sample.transfers++;
      if (action?.kind === 'recvValues') sample.values += action.values.length;
    }
    return sample.transfers <= enoughTransfers;
  });
  return sample;
}

/**
 * Shows `visit` what each step of one rank does, strand after strand, for as long as it says true
 * and no step depends on another rank's values. A step is `alone` if nothing else goes on until it
 * has ended.
 */
export function walkRank(
  job: Job,
  rank: number,
  visit: (actions: readonly Action[], alone: boolean) => boolean,
): void {
  let operations = 0;
  function walk(steps: Steps, strand: number): boolean {
    for (const step of steps) {
      let actions: readonly Action[] = [];
      let alone = strand === MAIN_STRAND;
      if (isSideBySide(step)) {
        const strands = strandsOf(job, step, strand);
        if (!strands.every((each) => walk(each.steps, each.strand))) return false;
      } else if (isBatch(step)) actions = step;
      else if (step?.kind === 'start') [actions, alone] = [step.transfers, false];
      else if (step?.kind !== 'wait') actions = [step];

      checkComesToAnEnd(job, rank, (operations += Math.max(1, actions.length)));
      if (!visit(actions, alone) || actions.some(receivesValues)) return false;
    }
    return true;
  }
  walk(programOf(job, rank).steps, MAIN_STRAND);
}

function receivesValues(action: Action): boolean {
  return action?.kind === 'recvValues';
}

export function checkComesToAnEnd(job: Job, rank: number, operations: number): void {
  if (operations <= MAX_OPERATIONS_OF_A_RANK) return;
  throw faultIn(job, `does not come to an end on rank ${rank}`);
}
