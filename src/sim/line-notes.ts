import { isBatch, type Action, type SideBySide, type Step, type Transfer } from '../ucg/steps.js';
import { faultIn, type Job } from './job.js';
import { withStrand } from './messages.js';
import { LEVELS } from './platform.js';
import {
  COPY,
  ENDS_STEP,
  FORK,
  IDLE,
  operationOf,
  RECV,
  REDUCE,
  SEND,
  START,
  WAIT,
  type Schedule,
} from './schedule.js';
import { checkComesToAnEnd } from './work.js';

const WAITED_FOR = -1;

/** One line's operations, held until its rank ends so that they lie together in the schedule. */
export class LineNotes {
  line = 0;
  rank = 0;
  strand = 0;
  private elementSize = 0;
  private length = 0;
  private readonly kinds: number[] = [];
  private readonly peers: number[] = [];
  private readonly operands: number[] = [];
  /** The operation that started each transfer, until it is `WAITED_FOR`. */
  private readonly started = new Map<Transfer, number>();

  constructor(private readonly job: Job) {}

  begin(line: number, rank: number, strand: number): void {
    this.line = line;
    this.rank = rank;
    this.strand = strand;
    this.elementSize = this.job.callOf(rank).elementSize;
    this.length = 0;
  }

  /** True if the step has to do with control values. */
  addStep(step: Exclude<Step, SideBySide>): boolean {
    const first = this.length;
    let hasValues = false;
    if (isBatch(step)) {
      for (const transfer of step) hasValues = this.addAction(transfer) || hasValues;
    } else if (step?.kind === 'start') {
      this.add(START, 0);
      for (const transfer of step.transfers) hasValues = this.addStart(transfer) || hasValues;
    } else if (step?.kind === 'wait') {
      for (const transfer of step.transfers) hasValues = this.addWait(transfer) || hasValues;
    } else {
      hasValues = this.addAction(step);
    }
    this.endStep(first);
    return hasValues;
  }

  addFork(lines: readonly number[]): void {
    const first = this.length;
    for (const line of lines) this.add(FORK, line);
    this.endStep(first);
  }

  /** Waits for what was started and never waited for. */
  end(): void {
    if (this.started.size === 0) return;
    const first = this.length;
    const open = [...this.started.values()].filter((index) => index !== WAITED_FOR);
    for (const index of open.sort((a, b) => a - b)) this.add(WAIT, this.length - index);
    if (open.length > 0) this.endStep(first);
    this.started.clear();
  }

  copyInto(schedule: Schedule): void {
    const { rank, strand, kinds, peers, operands } = this;
    const first = schedule.length;
    for (let index = 0; index < this.length; index++) {
      const kind = kinds[index] & ~ENDS_STEP;
      const peer = peers[index];
      let operand = kind === RECV ? withStrand(peer, strand) : operands[index];
      if (kind === SEND) {
        const level = LEVELS.indexOf(this.job.topology.levelBetween(rank, peer));
        operand = schedule.messages.add();
        schedule.messages.describe(operand, rank, peer, operands[index], level, strand);
      }
      schedule.add(operationOf(kinds[index], operand));
    }
    schedule.endLine(this.line, first);
  }

  private endStep(first: number): void {
    if (this.length === first) this.add(IDLE, 0);
    this.kinds[this.length - 1] += ENDS_STEP;
    checkComesToAnEnd(this.job, this.rank, this.length);
  }

  private addStart(transfer: Transfer): boolean {
    const index = this.length;
    const hasValues = this.addAction(transfer);
    if (this.kinds[index] !== SEND && this.kinds[index] !== RECV) {
      throw faultIn(this.job, `starts something that is no transfer on rank ${this.rank}`);
    }
    if ((this.started.get(transfer) ?? WAITED_FOR) !== WAITED_FOR) {
      throw faultIn(this.job, `has rank ${this.rank} start a transfer that is under way`);
    }
    this.started.set(transfer, index);
    return hasValues;
  }

  private addWait(transfer: Transfer): boolean {
    const index = this.started.get(transfer);
    if (index === undefined) {
      throw faultIn(this.job, `has rank ${this.rank} wait for a transfer that it never started`);
    }
    if (index !== WAITED_FOR) this.add(WAIT, this.length - index);
    this.started.set(transfer, WAITED_FOR);
    return transfer.kind === 'recvValues';
  }

  private addAction(action: Action): boolean {
    const kind = action?.kind;
    if (kind === 'send' || kind === 'recv') {
      this.add(kind === 'send' ? SEND : RECV, action.region.count * this.elementSize, action.peer);
    } else if (kind === 'reduce' || kind === 'copy') {
      this.add(kind === 'reduce' ? REDUCE : COPY, action.into.count * this.elementSize);
    } else if (kind === 'phase') {
      this.add(IDLE, 0);
    } else if (kind === 'sendValues' || kind === 'recvValues') {
      this.add(kind === 'sendValues' ? SEND : RECV, action.values.byteLength, action.peer);
      return true;
    } else {
      throw faultIn(this.job, `yields something that is not a step on rank ${this.rank}`);
    }
    return false;
  }

  private add(kind: number, operand: number, peer = 0): void {
    if (peer >>> 0 !== peer || peer >= this.job.topology.layout.ranks) {
      throw faultIn(this.job, `has rank ${this.rank} talk to ${peer}, which is not a rank`);
    }
    if (!(operand >= 0)) throw faultIn(this.job, `uses a region of ${operand} bytes`);
    this.kinds[this.length] = kind;
    this.peers[this.length] = peer;
    this.operands[this.length++] = operand;
  }
}
