import { MAIN_STRAND } from '../ucg/strands.js';
import type { Topology } from '../ucg/topology.js';
import { Clocks } from './clocks.js';
import type { Chance } from './disturbance.js';
import { ARRIVED, RECV_AWAITED, SEND_AWAITED, SENT, withStrand } from './messages.js';
import { Network, type TransferListener } from './network.js';
import type { Platform } from './platform.js';
import {
  COPY,
  ENDS_STEP,
  FORK,
  kindOf,
  operandOf,
  RECV,
  REDUCE,
  SEND,
  START,
  WAIT,
  type Schedule,
} from './schedule.js';
import type { Recorder } from './timeline.js';

/**
 * Takes each line of the schedule through its steps. A rank's main line runs ahead as far as the
 * times it needs are known, which is safe because all that it starts lies in the future. Lines
 * that run side by side share a processor, so they wake only when their time has come.
 */
export class Processors implements TransferListener {
  readonly network: Network;
  /** At the end, when each rank finished. */
  readonly clocks: Clocks;
  /** The longest chain of communication steps that leads up to each line's latest. */
  readonly depths: Int32Array;
  /** The first operation of each line's current step. */
  private readonly positions: Int32Array;
  /** How many transfers or lines the current step still waits for. */
  private readonly awaited: Int32Array;
  private readonly lastSentAt: Float64Array;
  /** By message, for sends that end before they are waited for. */
  private readonly sentAt: Float64Array;
  /** The line that each rank's side strands are at. */
  private readonly sideLines = new Map<number, number>();

  constructor(
    private readonly schedule: Schedule,
    topology: Topology,
    platform: Platform,
    private readonly chance: Chance,
    private readonly recorder: Recorder | undefined,
  ) {
    const { ranks, lines, messages } = schedule;
    this.network = new Network(messages, topology, platform, chance, this, recorder);
    const startsUs = new Float64Array(ranks).map((_, rank) => chance.startUs(rank));
    this.clocks = new Clocks(startsUs, this.network, platform);
    this.depths = new Int32Array(lines);
    this.positions = new Int32Array(lines).map((_, line) => schedule.firstOf(line));
    this.awaited = new Int32Array(lines);
    this.lastSentAt = new Float64Array(lines);
    this.sentAt = new Float64Array(messages.count);
  }

  /** Gives the first rank that cannot finish, or -1. */
  run(): number {
    for (let rank = 0; rank < this.schedule.ranks; rank++) this.advance(rank);
    while (this.network.events.step());
    return this.awaited.findIndex((count) => count > 0);
  }

  sent(message: number, timeUs: number): void {
    const { messages } = this.schedule;
    if (messages.is(message, SEND_AWAITED)) {
      const line = this.lineOf(messages.source(message), message);
      this.lastSentAt[line] = Math.max(this.lastSentAt[line], timeUs);
      this.settleOne(line);
    } else {
      messages.mark(message, SENT);
      this.sentAt[message] = timeUs;
    }
  }

  arrived(message: number, timeUs: number): void {
    const { messages } = this.schedule;
    messages.setTime(message, timeUs);
    messages.mark(message, ARRIVED);
    if (!messages.is(message, RECV_AWAITED)) return;
    this.settleOne(this.lineOf(messages.destination(message), message));
  }

  private lineOf(rank: number, message: number): number {
    const strand = this.schedule.messages.strand(message);
    return strand === MAIN_STRAND ? rank : (this.sideLines.get(withStrand(rank, strand)) as number);
  }

  private settleOne(line: number): void {
    if (--this.awaited[line] > 0) return;
    this.finishStep(line);
    this.advance(line);
  }

  private advance(line: number): void {
    const end = this.schedule.endOf(line);
    while (this.positions[line] < end) {
      this.startStep(line);
      if (this.awaited[line] > 0) return;
      this.finishStep(line);
    }
    if (line < this.schedule.ranks) return;
    const { parent } = this.schedule.sideLine(line);
    this.depths[parent] = Math.max(this.depths[parent], this.depths[line]);
    this.settleOne(parent);
  }

  private startStep(line: number): void {
    const { operations } = this.schedule;
    const rank = this.schedule.rankOf(line);
    let index = this.positions[line];
    const firstKind = kindOf(operations[index]);
    this.recorder?.stepStarted(line, firstKind, this.clocks.timesUs[rank]);
    if (firstKind === FORK) return this.fork(line);
    const depth = this.depths[line] + 1;
    if (firstKind === SEND || firstKind === RECV) this.depths[line] = depth;
    do {
      const kind = kindOf(operations[index]);
      const operand = operandOf(operations[index]);
      if (kind === SEND || kind === RECV) {
        this.post(line, rank, kind, operand, depth);
        if (firstKind !== START) this.await(line, kind, operand);
      } else if (kind === REDUCE || kind === COPY) {
        const slowdown = this.chance.workSlowdown(index);
        this.clocks.work(rank, kind === REDUCE ? 'reduce' : 'copy', operand, slowdown);
      } else if (kind === WAIT) {
        const transfer = operations[index - operand];
        this.await(line, kindOf(transfer), operandOf(transfer));
      }
    } while (!(operations[index++] & ENDS_STEP));
  }

  private post(line: number, rank: number, kind: number, message: number, depth: number): void {
    const now = this.clocks.timesUs[rank];
    this.recorder?.posted(line, kind, message, now);
    if (kind === RECV) return this.network.postRecv(message, now);
    this.schedule.messages.setDepth(message, depth);
    this.clocks.send(rank, message);
  }

  private await(line: number, kind: number, message: number): void {
    const { messages } = this.schedule;
    this.recorder?.awaited(line, kind, message);
    if (!messages.is(message, kind === SEND ? SENT : ARRIVED)) {
      messages.mark(message, kind === SEND ? SEND_AWAITED : RECV_AWAITED);
      this.awaited[line]++;
    } else if (kind === SEND) {
      this.lastSentAt[line] = Math.max(this.lastSentAt[line], this.sentAt[message]);
    }
  }

  private fork(line: number): void {
    const { operations } = this.schedule;
    let index = this.positions[line];
    // One more than the children, so that one which ends at once does not end the step.
    this.awaited[line]++;
    do {
      const child = operandOf(operations[index]);
      const { rank, strand } = this.schedule.sideLine(child);
      this.sideLines.set(withStrand(rank, strand), child);
      this.depths[child] = this.depths[line];
      this.awaited[line]++;
      this.advance(child);
    } while (!(operations[index++] & ENDS_STEP));
    this.awaited[line]--;
  }

  /** The processor takes in the messages that the step has waited for, in the step's order. */
  private finishStep(line: number): void {
    const { operations, messages } = this.schedule;
    const rank = this.schedule.rankOf(line);
    let index = this.positions[line];
    const waits = kindOf(operations[index]) !== START;
    do {
      const isWait = kindOf(operations[index]) === WAIT;
      const transfer = operations[isWait ? index - operandOf(operations[index]) : index];
      const received = waits && kindOf(transfer) === RECV;
      if (!received && !isWait) continue;
      const message = operandOf(transfer);
      this.depths[line] = Math.max(this.depths[line], messages.depth(message));
      if (!received) continue;
      this.clocks.takeIn(rank, messages.time(message), this.network.linkOf(message).overheadUs);
    } while (!(operations[index++] & ENDS_STEP));
    this.positions[line] = index;
    this.clocks.waitUntil(rank, this.lastSentAt[line]);
    this.recorder?.stepEnded(line, this.clocks.timesUs[rank]);
  }
}
