import type { Level } from '../ucg/topology.js';
import type { Schedule } from './schedule.js';

export interface TimedStep {
  readonly rank: number;
  /** Its place among all that the rank's algorithm yields, phases included. -1 is the set-up copy. */
  readonly index: number;
  /** `idle` takes no time: a phase, an empty batch, or a set-up with nothing to copy. */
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
  /** The `index` of the step that sends it, and of the one that receives it. */
  sendStep: number;
  recvStep: number;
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
  /** Each rank's messages are in the order posted. */
  readonly messages: readonly Readonly<TimedMessage>[];
}

/** Indexed by the schedule's kinds of operation. */
const STEP_KINDS = ['transfer', 'transfer', 'reduce', 'copy', 'idle'] as const;

export class Recorder implements Timeline {
  readonly steps: TimedStep[][];
  readonly messages: TimedMessage[] = [];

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
      sendStep: 0,
      recvStep: 0,
      sendPostedUs: 0,
      recvPostedUs: 0,
      startUs: 0,
      sentUs: 0,
      arrivedUs: 0,
    };
  }

  stepStarted(rank: number, kind: number, startUs: number): void {
    const index = this.steps[rank].length - 1;
    this.steps[rank].push({ rank, index, kind: STEP_KINDS[kind], startUs, endUs: startUs });
  }

  stepEnded(rank: number, endUs: number): void {
    this.currentStep(rank).endUs = endUs;
  }

  sendPosted(message: number, timeUs: number): void {
    const timed = this.messages[message];
    timed.sendStep = this.currentStep(timed.src).index;
    timed.sendPostedUs = timeUs;
  }

  recvPosted(message: number, timeUs: number): void {
    const timed = this.messages[message];
    timed.recvStep = this.currentStep(timed.dst).index;
    timed.recvPostedUs = timeUs;
  }

  left(message: number, startUs: number, sentUs: number): void {
    Object.assign(this.messages[message], { startUs, sentUs });
  }

  arrived(message: number, timeUs: number): void {
    this.messages[message].arrivedUs = timeUs;
  }

  private currentStep(rank: number): TimedStep {
    return this.steps[rank][this.steps[rank].length - 1];
  }
}
