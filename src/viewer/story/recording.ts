import { isReceive } from '../../verify/check-in-flight.js';
import type { Contents, Observer } from '../../verify/run-case.js';
import { rankSet, type RankSet } from '../../verify/value.js';
import { isBatch, type Step, type Transfer } from '../../ucg/steps.js';
import type { Level, Topology } from '../../ucg/topology.js';
import { UsageError } from '../../ucs/errors.js';
import { ELEMENT_SIZE } from './setup.js';

const MOST_STEPS = 2000;

export interface Message {
  readonly src: number;
  readonly dst: number;
  readonly bytes: number;
  readonly level: Level;
  /** What its sender, or else its receiver, last said that it was doing. */
  readonly phase: string | undefined;
  readonly round: number;
}

/** A step of one rank, which may wait through several rounds. */
export interface RecordedStep {
  readonly step: Step;
  readonly firstRound: number;
  lastRound: number;
}

export interface Snapshot {
  readonly buffers: readonly Contents[];
  /** The ranks that a chain of messages has led from. */
  readonly heardFrom: RankSet;
}

export interface RankRecord {
  readonly steps: RecordedStep[];
  /** Indexed by round, with holes where the rank finished no step. */
  readonly snapshots: Snapshot[];
  round: number;
  phase: string | undefined;
  heardFrom: RankSet;
}

/** A transfer, and how things stood with its rank when it was posted. */
interface Posting extends Readonly<Pick<RankRecord, 'round' | 'phase' | 'heardFrom'>> {
  readonly rank: number;
  readonly transfer: Transfer;
}

/**
 * Watches a symbolic run and sorts it into rounds, the textbook's "steps": a message travels in
 * the first round in which both its ends are ready. Local work belongs to the round before it.
 */
export class Recording implements Observer {
  readonly ranks: RankRecord[];
  readonly messages: Message[] = [];
  /** For each sender and receiver, the transfers that have no partner yet. */
  private readonly queues = new Map<number, Posting[]>();

  constructor(private readonly topology: Topology) {
    this.ranks = Array.from({ length: topology.layout.ranks }, (_, rank) => ({
      steps: [],
      snapshots: [],
      round: 0,
      phase: undefined,
      heardFrom: rankSet(rank),
    }));
  }

  started(rank: number, buffers: readonly Contents[]): void {
    const { snapshots, round, heardFrom } = this.ranks[rank];
    snapshots[round] = { buffers, heardFrom };
  }

  began(rank: number, index: number, step: Step): void {
    if (index === MOST_STEPS) {
      const problem = `rank ${rank} takes over ${MOST_STEPS} steps, too many to draw`;
      throw new UsageError(`${problem}; use fewer ranks, or look for an endless loop`);
    }
    const record = this.ranks[rank];
    if (!isBatch(step) && step.kind === 'phase') record.phase = String(step.description);
    const transfers = isBatch(step) ? step : 'peer' in step ? [step] : [];
    if (transfers.length > 0) record.round++;
    const { round, phase, heardFrom } = record;
    record.steps.push({ step, firstRound: round, lastRound: round });
    for (const transfer of transfers) this.post({ rank, transfer, round, phase, heardFrom });
  }

  ended(rank: number, _: number, buffers: readonly Contents[]): void {
    this.started(rank, buffers);
  }

  /** The transfers that never found a partner, as the messages that they would have been. */
  unmatched(): Message[] {
    return [...this.queues.values()].flat().map((posting) => this.messageOf(posting));
  }

  private post(posting: Posting): void {
    const receives = isReceive(posting.transfer);
    const { src, dst } = this.messageOf(posting);
    const channel = src * this.ranks.length + dst;
    const queue = this.queues.get(channel) ?? [];
    this.queues.set(channel, queue);
    if (queue.length === 0 || isReceive(queue[0].transfer) === receives) queue.push(posting);
    else if (receives) this.pair(queue.shift() as Posting, posting);
    else this.pair(posting, queue.shift() as Posting);
  }

  private pair(sent: Posting, wanted: Posting): void {
    const round = Math.max(sent.round, wanted.round);
    this.messages.push(this.messageOf({ ...sent, round, phase: sent.phase ?? wanted.phase }));
    this.ranks[wanted.rank].heardFrom |= sent.heardFrom;
    for (const record of [this.ranks[sent.rank], this.ranks[wanted.rank]]) {
      record.round = Math.max(record.round, round);
      record.steps[record.steps.length - 1].lastRound = record.round;
    }
  }

  private messageOf({ rank, transfer, round, phase }: Posting): Message {
    const [src, dst] = isReceive(transfer) ? [transfer.peer, rank] : [rank, transfer.peer];
    const bytes =
      'region' in transfer ? transfer.region.count * ELEMENT_SIZE : transfer.values.byteLength;
    return { src, dst, bytes, level: this.topology.levelBetween(src, dst), phase, round };
  }
}
