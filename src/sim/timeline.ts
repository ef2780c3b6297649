import type { Level } from '../ucg/topology.js';
import { SEND, type Schedule } from './schedule.js';

export interface TimedStep {
  readonly rank: number;
  /** 0, unless `sideBySide` runs it. */
  readonly strand: number;
  /**
   * Its place among the rank's steps in the order begun, phases included. -1 is the set-up copy. A
   * strand that ends before its transfers do has one step more than it yields, to wait for them.
   */
  readonly index: number;
  /** `idle` takes no time: a phase, an empty batch, `sideBySide`, or a set-up with nothing to copy. */
  readonly kind: 'transfer' | 'reduce' | 'copy' | 'idle';
  readonly startUs: number;
  endUs: number;
}

export interface TimedMessage {
  readonly src: number;
  readonly dst: number;
  readonly bytes: number;
  readonly level: Level;
  readonly rendezvous: boolean;
  readonly strand: number;
  /** The `index` of the step that sends it, and of the one that receives it. */
  sendStep: number;
  recvStep: number;
  /** Those of the steps that wait for it: the same ones, unless they `start` it. */
  sendWaitStep: number;
  recvWaitStep: number;
  sendPostedUs: number;
  recvPostedUs: number;
  /** When its first byte leaves, after any handshake and any wait for the port. */
  startUs: number;
  /** When its last byte leaves. */
  sentUs: number;
  /** When its last byte is in, which for an eager message may be before its receive is posted. */
  arrivedUs: number;
}

export interface Timeline {
  /** For each rank, its steps in order: `steps[rank][index + 1]`. */
  readonly steps: readonly (readonly Readonly<TimedStep>[])[];
  /** The messages of each strand of a rank are in the order posted. */
  readonly messages: readonly Readonly<TimedMessage>[];
}

/** Indexed by the schedule's kinds of operation. */
const STEP_KINDS = [
  'transfer',
  'transfer',
  'reduce',
  'copy',
  'idle',
  'transfer',
  'transfer',
  'idle',
] as const;

export class Recorder implements Timeline {
  readonly steps: TimedStep[][];
  readonly messages: TimedMessage[] = [];
  /** The step that each line is in. */
  private readonly current: TimedStep[] = [];

  constructor(private readonly schedule: Schedule) {
    this.steps = Array.from({ length: schedule.ranks }, () => []);
  }

  addMessage(message: number, level: Level, rendezvous: boolean): void {
    const { messages } = this.schedule;
    this.messages[message] = {
      src: messages.source(message),
      dst: messages.destination(message),
      bytes: messages.size(message),
      level,
      rendezvous,
      strand: messages.strand(message),
      sendStep: 0,
      recvStep: 0,
      sendWaitStep: 0,
      recvWaitStep: 0,
      sendPostedUs: 0,
      recvPostedUs: 0,
      startUs: 0,
      sentUs: 0,
      arrivedUs: 0,
    };
  }

  stepStarted(line: number, firstKind: number, startUs: number): void {
    const [rank, strand] = [this.schedule.rankOf(line), this.schedule.strandOf(line)];
    const index = this.steps[rank].length - 1;
    const step = { rank, strand, index, kind: STEP_KINDS[firstKind], startUs, endUs: startUs };
    this.steps[rank].push(step);
    this.current[line] = step;
  }

  stepEnded(line: number, endUs: number): void {
    if (this.current[line].kind !== 'idle') this.current[line].endUs = endUs;
  }

  posted(line: number, kind: number, message: number, timeUs: number): void {
    const timed = this.messages[message];
    timed[kind === SEND ? 'sendStep' : 'recvStep'] = this.current[line].index;
    timed[kind === SEND ? 'sendPostedUs' : 'recvPostedUs'] = timeUs;
  }

  awaited(line: number, kind: number, message: number): void {
    const timed = this.messages[message];
    timed[kind === SEND ? 'sendWaitStep' : 'recvWaitStep'] = this.current[line].index;
  }

  left(message: number, startUs: number, sentUs: number): void {
    Object.assign(this.messages[message], { startUs, sentUs });
  }

  arrived(message: number, timeUs: number): void {
    this.messages[message].arrivedUs = timeUs;
  }
}
