import type { Run } from '../../verify/buffer.js';
import type { Contents, Observer } from '../../verify/scheduler.js';
import { rankSet, type RankSet } from '../../verify/value.js';
import { isBatch, type Copy, type Recv, type Reduce } from '../../ucg/steps.js';
import type { Step, Transfer } from '../../ucg/steps.js';
import { MAIN_STRAND, strandNumber } from '../../ucg/strands.js';
import { UsageError } from '../../ucs/errors.js';
import type { RankRecord, RecordedStep, Write } from './plot.js';

const MOST_STEPS = 2000;

/** The line of the source that made a step. */
export type LineFinder = (step: object) => number | undefined;

/** One end of a message. */
export interface Posting {
  readonly rank: number;
  readonly strand: number;
  readonly transfer: Transfer;
  readonly phase: string | undefined;
  partner?: Posting;
  write?: Write;
  /** The first round in which it could travel, and the one in which it did. */
  readyIn?: number;
  doneIn?: number;
  /** Whom its rank had heard from when it was posted. */
  heardFrom?: RankSet;
}

/** A step, with all that decides its rounds. */
export interface Move {
  readonly recorded: RecordedStep;
  readonly posts: readonly Posting[];
  readonly awaits: readonly Posting[];
  readonly strands: readonly Strand[];
  write?: Write;
}

export interface Strand {
  readonly moves: Move[];
  phase: string | undefined;
}

interface RankNotes {
  /** The latest strand of each number. */
  readonly strands: Map<number, Strand>;
  /** The latest posting of each transfer. */
  readonly postings: Map<Transfer, Posting>;
  latest?: Move;
}

export function isSend({ transfer }: Posting): boolean {
  return transfer.kind === 'send' || transfer.kind === 'sendValues';
}

function newStrand(phase?: string): Strand {
  return { moves: [], phase };
}

function transfersOf(step: Step): readonly Transfer[] {
  if (isBatch(step)) return step;
  return 'transfers' in step ? step.transfers : 'peer' in step ? [step] : [];
}

/** Watches a symbolic run, and notes each rank's steps, what they wait for and what they write. */
export class Recording implements Observer {
  readonly ranks: RankRecord[] = [];
  private readonly notes: RankNotes[] = [];
  /** For each sender, receiver and strand, the transfers that have no partner yet. */
  private readonly queues = new Map<string, Posting[]>();

  constructor(
    size: number,
    private readonly lineOf: LineFinder,
  ) {
    for (let rank = 0; rank < size; rank++) {
      this.ranks.push({ steps: [], buffers: [], writes: [], heardFrom: [rankSet(rank)] });
      this.notes.push({ strands: new Map([[MAIN_STRAND, newStrand()]]), postings: new Map() });
    }
  }

  strandOf(rank: number, number: number = MAIN_STRAND): Strand {
    return this.notes[rank].strands.get(number) as Strand;
  }

  started(rank: number, buffers: readonly Contents[]): void {
    this.ranks[rank].buffers.push(...buffers);
  }

  began(rank: number, index: number, step: Step, number: number): void {
    if (index >= MOST_STEPS) {
      const problem = `rank ${rank} takes over ${MOST_STEPS} steps, too many to draw`;
      const remedy = 'use fewer ranks or a smaller size, or look for an endless loop';
      throw new UsageError(`${problem}; ${remedy}`);
    }
    const [notes, strand] = [this.notes[rank], this.strandOf(rank, number)];
    const kind = isBatch(step) ? undefined : step.kind;
    if ('description' in step) strand.phase = String(step.description);

    const transfers = transfersOf(step);
    const { phase } = strand;
    const postings = transfers.flatMap((transfer) =>
      kind === 'wait'
        ? (notes.postings.get(transfer) ?? [])
        : this.post({ rank, strand: number, transfer, phase }),
    );
    const strands = 'strands' in step ? step.strands.map(() => newStrand(phase)) : [];
    strands.forEach((each, place) => notes.strands.set(strandNumber(number, place), each));

    const acts = transfers.length > 0 || 'into' in step;
    const lines = (isBatch(step) ? step : [step]).flatMap((each) => this.lineOf(each) ?? []);
    const recorded = { step: acts ? step : undefined, lines, firstRound: 0, lastRound: 0 };
    const [posts, awaits] = [kind === 'wait' ? [] : postings, kind === 'start' ? [] : postings];
    this.ranks[rank].steps[index] = recorded;
    strand.moves.push((notes.latest = { recorded, posts, awaits, strands }));
  }

  wrote(rank: number, action: Recv | Reduce | Copy, runs: readonly Run[]): void {
    const { postings, latest } = this.notes[rank];
    const received = action.kind === 'recv';
    const write = { memory: (received ? action.region : action.into).memory, runs, round: 0 };
    const writer = received ? postings.get(action) : latest;
    if (writer) writer.write = write;
    this.ranks[rank].writes.push(write);
  }

  private post(posting: Posting): Posting {
    const { rank, strand, transfer } = posting;
    const ends = isSend(posting) ? [rank, transfer.peer] : [transfer.peer, rank];
    const channel = `${ends} ${strand}`;
    const queue = this.queues.get(channel) ?? [];
    this.queues.set(channel, queue);
    this.notes[rank].postings.set(transfer, posting);
    if (queue.length === 0 || isSend(queue[0]) === isSend(posting)) queue.push(posting);
    else (posting.partner = queue.shift() as Posting).partner = posting;
    return posting;
  }
}
