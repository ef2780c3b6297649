import type { Chance } from './disturbance.js';
import type { Network, TransferListener } from './network.js';
import { transferUs, type Platform } from './platform.js';
import {
  COPY,
  ENDS_STEP,
  kindOf,
  operandOf,
  RECV,
  REDUCE,
  SEND,
  type Schedule,
} from './schedule.js';
import type { Recorder } from './timeline.js';

/**
 * Takes each rank through its steps. A rank runs ahead as far as the times it needs are known,
 * which is safe because all that it starts lies in the future.
 */
export class Processors implements TransferListener {
  /** When each rank's processor is next free; at the end, when the rank finished. */
  readonly clocks: Float64Array;
  /** The longest chain of communication steps that leads up to each rank's latest. */
  readonly depths: Int32Array;
  /** The first operation of each rank's current step. */
  private readonly positions: Int32Array;
  /** How many of the current step's transfers have no finishing time yet. */
  private readonly awaited: Int32Array;
  private readonly lastSentAt: Float64Array;

  constructor(
    private readonly schedule: Schedule,
    private readonly network: Network,
    private readonly platform: Platform,
    private readonly chance: Chance,
    private readonly recorder: Recorder | undefined,
  ) {
    const { ranks } = schedule;
    this.clocks = new Float64Array(ranks).map((_, rank) => chance.startUs(rank));
    this.depths = new Int32Array(ranks);
    this.positions = schedule.firstOperation.slice();
    this.awaited = new Int32Array(ranks);
    this.lastSentAt = new Float64Array(ranks);
  }

  /** Gives the first rank that cannot finish, or -1. */
  run(): number {
    for (let rank = 0; rank < this.schedule.ranks; rank++) this.advance(rank);
    this.network.run(this);
    return this.awaited.findIndex((count) => count > 0);
  }

  sent(rank: number, timeUs: number): void {
    this.lastSentAt[rank] = Math.max(this.lastSentAt[rank], timeUs);
    this.received(rank);
  }

  received(rank: number): void {
    if (--this.awaited[rank] > 0) return;
    this.finishStep(rank);
    this.advance(rank);
  }

  private advance(rank: number): void {
    while (this.positions[rank] < this.schedule.endOperation[rank]) {
      this.startStep(rank);
      if (this.awaited[rank] > 0) return;
      this.finishStep(rank);
    }
  }

  private startStep(rank: number): void {
    const { operations, messages } = this.schedule;
    const { network, recorder } = this;
    let index = this.positions[rank];
    let clock = this.clocks[rank];
    const firstKind = kindOf(operations[index]);
    if (firstKind === SEND || firstKind === RECV) this.depths[rank]++;
    recorder?.stepStarted(rank, firstKind, clock);
    do {
      const kind = kindOf(operations[index]);
      const operand = operandOf(operations[index]);
      if (kind === SEND) {
        recorder?.sendPosted(operand, clock);
        network.postSend(operand, clock);
        messages.setDepth(operand, this.depths[rank]);
        this.awaited[rank]++;
        clock += network.overheadUs(operand);
      } else if (kind === RECV) {
        recorder?.recvPosted(operand, clock);
        if (!network.postRecv(operand, clock)) this.awaited[rank]++;
      } else if (kind === REDUCE || kind === COPY) {
        const rate = kind === REDUCE ? this.platform.reduceGBps : this.platform.copyGBps;
        clock += transferUs(operand, rate) * (1 + this.chance.workSlowdown(index));
      }
    } while (!(operations[index++] & ENDS_STEP));
    this.clocks[rank] = clock;
  }

  /** The processor takes in the step's messages, in the order posted. */
  private finishStep(rank: number): void {
    const { operations, messages } = this.schedule;
    let index = this.positions[rank];
    let clock = this.clocks[rank];
    do {
      if (kindOf(operations[index]) !== RECV) continue;
      const message = operandOf(operations[index]);
      clock = Math.max(clock, messages.time(message)) + this.network.overheadUs(message);
      this.depths[rank] = Math.max(this.depths[rank], messages.depth(message));
    } while (!(operations[index++] & ENDS_STEP));
    this.positions[rank] = index;
    this.clocks[rank] = Math.max(clock, this.lastSentAt[rank]);
    this.recorder?.stepEnded(rank, this.clocks[rank]);
  }
}
