import { isBatch, type Action, type Step } from '../ucg/steps.js';
import { faultIn, type Job } from './job.js';
import { LEVELS } from './platform.js';
import {
  COPY,
  ENDS_STEP,
  IDLE,
  operationOf,
  RECV,
  REDUCE,
  SEND,
  type Schedule,
} from './schedule.js';
import { MAX_OPERATIONS_OF_A_RANK } from './work.js';

/** One rank's operations, held until it ends so that they lie together in the schedule. */
export class RankNotes {
  private rank = 0;
  private elementSize = 0;
  private length = 0;
  private readonly kinds: number[] = [];
  private readonly peers: number[] = [];
  private readonly sizes: number[] = [];

  constructor(private readonly job: Job) {}

  begin(rank: number): void {
    this.rank = rank;
    this.elementSize = this.job.callOf(rank).elementSize;
    this.length = 0;
  }

  /** True if the step carries control values. */
  addStep(step: Step): boolean {
    let hasValues = false;
    if (!isBatch(step)) hasValues = this.addAction(step);
    else if (step.length === 0) this.add(IDLE, 0);
    else for (const transfer of step) hasValues = this.addAction(transfer) || hasValues;
    this.kinds[this.length - 1] += ENDS_STEP;
    if (this.length > MAX_OPERATIONS_OF_A_RANK) {
      throw faultIn(this.job, `does not come to an end on rank ${this.rank}`);
    }
    return hasValues;
  }

  copyInto(schedule: Schedule): void {
    const { rank, kinds, peers, sizes } = this;
    schedule.firstOperation[rank] = schedule.length;
    for (let index = 0; index < this.length; index++) {
      const kind = kinds[index] & ~ENDS_STEP;
      let operand = kind === RECV ? peers[index] : sizes[index];
      if (kind === SEND) {
        const level = LEVELS.indexOf(this.job.topology.levelBetween(rank, peers[index]));
        operand = schedule.messages.add(rank, peers[index], sizes[index], level);
      }
      schedule.add(operationOf(kinds[index], operand));
    }
    schedule.endOperation[rank] = schedule.length;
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

  private add(kind: number, bytes: number, peer = 0): void {
    if (peer >>> 0 !== peer || peer >= this.job.topology.layout.ranks) {
      throw faultIn(this.job, `has rank ${this.rank} talk to ${peer}, which is not a rank`);
    }
    if (!(bytes >= 0)) throw faultIn(this.job, `uses a region of ${bytes} bytes`);
    this.kinds[this.length] = kind;
    this.peers[this.length] = peer;
    this.sizes[this.length++] = bytes;
  }
}
