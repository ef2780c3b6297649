import type { Memory } from '../ucg/region.js';
import {
  isBatch,
  type Copy,
  type Recv,
  type Reduce,
  type Step,
  type Transfer,
} from '../ucg/steps.js';
import type { Run } from './buffer.js';
import { checkInFlight, extentOf, isReceive } from './check-in-flight.js';
import { checkNoneWaits } from './check-stall.js';
import { Network, Posting } from './network.js';
import type { Strand } from './strand.js';
import type { SymbolicRank } from './symbolic-rank.js';

/** What one of a rank's buffers holds. `ranksIn(run.value.ranks)` lists a run's contributors. */
export interface Contents {
  readonly memory: Memory;
  readonly runs: readonly Run[];
}

/** Watches a run. `index` counts all that a rank yields, in any strand, as `Finding.step` does. */
export interface Observer {
  /** The rank's buffers before its first step. */
  started?(rank: number, buffers: readonly Contents[]): void;
  /** The algorithm's own code is about to run, on its way to this step. */
  resuming?(rank: number, index: number): void;
  /**
   * The rank has yielded a well-formed step, which may never end. A strand that comes to its end
   * with transfers in flight takes one more step, which waits for them.
   */
  began?(rank: number, index: number, step: Step, strand: number): void;
  /** What an action has put in its target. A receive does so when it has been waited for. */
  wrote?(rank: number, action: Recv | Reduce | Copy, runs: readonly Run[]): void;
}

function contentsOf({ memories, memory }: SymbolicRank): Contents[] {
  return memories.map((each) => ({ memory: each, runs: [...memory.buffer(each.index).runs] }));
}

/** Lets the strands of all ranks take turns, each going on until it has to wait. */
export class Scheduler {
  private ready: Strand[];
  private readonly network: Network;

  constructor(
    private readonly ranks: readonly SymbolicRank[],
    private readonly observer: Observer,
  ) {
    this.ready = ranks.map(({ main }) => main);
    this.network = new Network(ranks.length, (strand) => this.wake(strand));
  }

  run(): void {
    for (const rank of this.ranks) this.observer.started?.(rank.rank, contentsOf(rank));
    while (this.ready.length > 0) {
      const turn = this.ready;
      this.ready = [];
      for (const strand of turn) this.advance(strand);
    }
    checkNoneWaits(this.ranks.flatMap(({ main }) => main.blocked()));
  }

  private advance(strand: Strand): void {
    for (;;) {
      this.observer.resuming?.(strand.rank, strand.owner.stepsTaken);
      const step = strand.next();
      if (step === undefined) break;
      this.observer.began?.(strand.rank, strand.step as number, step, strand.number);
      if (this.blocksOn(strand, step)) return;
    }
    const { parent } = strand;
    if (parent === undefined) return;
    parent.heardFrom |= strand.heardFrom;
    if (--parent.unfinished === 0) this.wake(parent);
  }

  /** Takes a step, and says whether the strand must now wait to be woken. */
  private blocksOn(strand: Strand, step: Step): boolean {
    if (isBatch(step)) return this.exchange(strand, step);
    switch (step.kind) {
      case 'phase':
        return false;
      case 'copy':
      case 'reduce':
        this.compute(strand, step);
        return false;
      case 'start':
        for (const transfer of step.transfers) strand.claim(this.post(strand, transfer));
        return false;
      case 'wait':
        return this.waitFor(
          strand,
          step.transfers.flatMap((transfer) => strand.release(transfer) ?? []),
        );
      case 'sideBySide':
        this.ready.push(...strand.fork(step.strands));
        return step.strands.length > 0;
      default:
        return this.waitFor(strand, [this.post(strand, step)]);
    }
  }

  private compute(strand: Strand, step: Copy | Reduce): void {
    const { owner } = strand;
    if (strand.hasCompany) {
      const sources = step.kind === 'copy' ? [step.from] : [step.left, step.right];
      for (const region of sources) strand.touch(region, false, step);
      strand.touch(step.into, true, step);
    }
    if (step.kind === 'copy') {
      owner.memory.copy(step, strand);
    } else {
      if (step.into.count > 0) owner.checkMayReduce();
      owner.memory.reduce(step, strand);
    }
    this.observer.wrote?.(owner.rank, step, owner.memory.peek(step.into));
  }

  private exchange(strand: Strand, transfers: readonly Transfer[]): boolean {
    checkInFlight(transfers, strand);
    const postings = transfers.map((transfer) => this.post(strand, transfer));
    return this.waitFor(strand, postings);
  }

  private post(strand: Strand, transfer: Transfer): Posting {
    if (strand.hasCompany) strand.touch(extentOf(transfer), isReceive(transfer), transfer);
    const posting = new Posting(strand, transfer);
    this.network.post(posting);
    return posting;
  }

  private waitFor(strand: Strand, postings: readonly Posting[]): boolean {
    strand.awaited = postings;
    for (const posting of postings) {
      posting.awaited = true;
      if (posting.partner === undefined) strand.unfinished++;
    }
    // Even with nothing left to wait for it gives up its turn, so that the ranks keep in step.
    if (strand.unfinished === 0) this.wake(strand);
    return true;
  }

  private wake(strand: Strand): void {
    const { rank, memory } = strand.owner;
    for (const posting of strand.awaited) {
      posting.settle();
      const { transfer } = posting;
      if (transfer.kind === 'recv')
        this.observer.wrote?.(rank, transfer, memory.peek(transfer.region));
    }
    this.ready.push(strand);
  }
}
