import { wait, type Step, type Steps, type Transfer } from '../ucg/steps.js';
import { MAIN_STRAND, strandNumber } from '../ucg/strands.js';
import { extentOf, isReceive } from './check-in-flight.js';
import { checkForm } from './check-step.js';
import { fail, thrown, type Place } from './finding.js';
import type { Posting } from './network.js';
import { Accesses, overlap, type Extent } from './ranges.js';
import type { SymbolicRank } from './symbolic-rank.js';
import type { RankSet } from './value.js';
import { describeStep } from './words.js';

/** The steps that one rank may take in one call. */
export const STEP_LIMIT = 1_000_000;

/**
 * One line of a rank's steps. What it may touch and what it knows follow from its own steps alone,
 * and never from how far the others happen to have got: so one run speaks for all interleavings.
 */
export class Strand implements Place {
  readonly rank: number;
  step: number | undefined = undefined;
  /** The transfers that its step waits for. */
  awaited: readonly Posting[] = [];
  /** How many of those have no partner yet, or how many of its children have not ended. */
  unfinished = 0;
  private children: readonly Strand[] = [];
  private ended = false;
  /** What it has started and not yet waited for. */
  private started: Map<Transfer, Posting> | undefined;
  private everStarted: Set<Transfer> | undefined;
  private inFlight: Accesses | undefined;
  /** All that it and its children have touched, if it runs beside others. */
  private readonly footprint: Accesses | undefined;

  /** @param heardFrom in a barrier, the ranks that it knows to have entered */
  constructor(
    readonly owner: SymbolicRank,
    private readonly steps: Steps,
    public heardFrom: RankSet,
    readonly parent?: Strand,
    readonly number = MAIN_STRAND,
  ) {
    this.rank = owner.rank;
    this.footprint = parent && new Accesses();
  }

  /** Moves on to the next step, and checks its form. Undefined at the end. */
  next(): Step | undefined {
    if (this.ended) return undefined;
    const { owner } = this;
    let result: IteratorResult<Step, void>;
    try {
      result = this.steps.next();
    } catch (cause) {
      throw thrown({ rank: this.rank, step: owner.stepsTaken }, cause);
    }
    this.ended = result.done === true;
    if (result.done && !this.started?.size) return undefined;
    const step = result.done ? { ...wait(), transfers: this.startedTransfers() } : result.value;
    this.step = owner.step = owner.stepsTaken++;
    if (this.step === STEP_LIMIT) {
      fail('endless', this, `rank ${this.rank} has not finished after ${STEP_LIMIT} steps`);
    }
    checkForm(step, owner);
    return step;
  }

  /** Whether anything else on its rank can be using memory while it takes a step. */
  get hasCompany(): boolean {
    return this.parent !== undefined || this.inFlight !== undefined;
  }

  /** Checks an access against the transfers in flight and the strands beside it, and notes it. */
  touch(extent: Extent, writes: boolean, step: Step, at: Place = this): void {
    if (this.inFlight?.conflictWith(extent, writes)) this.blameTransfer(extent, writes, step, at);
    const { parent, footprint } = this;
    if (parent === undefined) return;
    for (const other of parent.children) {
      if (other === this || !other.footprint?.conflictWith(extent, writes)) continue;
      const use = other.footprint.of(true).overlaps(extent) ? 'writes to' : 'reads';
      const [own, theirs] = [this, other].map((each) => parent.children.indexOf(each) + 1);
      const deed = `rank ${this.rank} yields ${describeStep(step)} in schedule ${own} of a sideBySide`;
      const remedy = 'either may come first, so give each its own';
      fail('strand-conflict', at, `${deed}, and schedule ${theirs} ${use} that memory; ${remedy}`);
    }
    footprint?.of(writes).merge(extent);
    parent.touch(extent, writes, step, at);
  }

  /** The transfer owns its memory from now on, until `release`. */
  claim(posting: Posting): void {
    const { transfer } = posting;
    if (this.started?.has(transfer)) {
      const deed = `rank ${this.rank} starts ${describeStep(transfer)} again before it has waited`;
      fail('malformed-step', this, `${deed}; make a new transfer for each message`);
    }
    (this.started ??= new Map()).set(transfer, posting);
    (this.everStarted ??= new Set()).add(transfer);
    (this.inFlight ??= new Accesses()).of(isReceive(transfer)).add(extentOf(transfer));
  }

  /** Ends a claim. Undefined if it has ended already. */
  release(transfer: Transfer): Posting | undefined {
    if (!this.everStarted?.has(transfer)) {
      const deed = `rank ${this.rank} waits for ${describeStep(transfer)}, which it has not started`;
      fail('malformed-step', this, `${deed}; give wait the very object that start was given`);
    }
    const posting = this.started?.get(transfer);
    if (posting) this.inFlight?.of(isReceive(transfer)).remove(extentOf(transfer));
    this.started?.delete(transfer);
    return posting;
  }

  fork(schedules: readonly Steps[]): readonly Strand[] {
    try {
      this.children = schedules.map(
        (steps, place) =>
          new Strand(this.owner, steps, this.heardFrom, this, strandNumber(this.number, place)),
      );
    } catch (cause) {
      fail('malformed-step', this, `rank ${this.rank}: ${(cause as Error).message}`);
    }
    this.awaited = [];
    this.unfinished = schedules.length;
    return this.children;
  }

  /** The strands from this one down that wait for a transfer. */
  blocked(): Strand[] {
    if (this.unfinished === 0) return [];
    return this.awaited.length > 0 ? [this] : this.children.flatMap((child) => child.blocked());
  }

  private startedTransfers(): Transfer[] {
    return [...(this.started?.keys() ?? [])];
  }

  private blameTransfer(extent: Extent, writes: boolean, step: Step, at: Place): never {
    const rival = this.startedTransfers().find(
      (transfer) => (writes || isReceive(transfer)) && overlap(extentOf(transfer), extent),
    ) as Transfer;
    const deed = `rank ${this.rank} yields ${describeStep(step)}`;
    const problem = `${describeStep(rival)} is still in flight there`;
    fail('buffer-in-flight', at, `${deed}, but ${problem}; wait for it first`);
  }
}
