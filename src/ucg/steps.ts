import type { Region } from './region.js';

export interface Send {
  readonly kind: 'send';
  readonly peer: number;
  readonly region: Region;
}

export interface Recv {
  readonly kind: 'recv';
  readonly peer: number;
  readonly region: Region;
}

export interface SendValues {
  readonly kind: 'sendValues';
  readonly peer: number;
  readonly values: Int32Array;
}

export interface RecvValues {
  readonly kind: 'recvValues';
  readonly peer: number;
  readonly values: Int32Array;
}

export interface Reduce {
  readonly kind: 'reduce';
  readonly left: Region;
  readonly right: Region;
  readonly into: Region;
}

export interface Copy {
  readonly kind: 'copy';
  readonly from: Region;
  readonly into: Region;
}

export interface Phase {
  readonly kind: 'phase';
  readonly description: string;
}

export interface Start {
  readonly kind: 'start';
  readonly transfers: readonly Transfer[];
}

export interface Wait {
  readonly kind: 'wait';
  readonly transfers: readonly Transfer[];
}

export interface SideBySide {
  readonly kind: 'sideBySide';
  readonly strands: readonly Steps[];
}

/** One message. Messages from one rank to another in one strand are matched in the order posted. */
export type Transfer = Send | Recv | SendValues | RecvValues;
export type Action = Transfer | Reduce | Copy | Phase;
/** What lets transfers overlap with other steps. */
export type Overlap = Start | Wait | SideBySide;

/**
 * What an algorithm yields. The transfers of an array are posted together, in order; the
 * algorithm resumes when all have finished.
 */
export type Step = Action | Overlap | readonly Transfer[];
export type Steps = Generator<Step, void, void>;

export function isBatch(step: Step): step is readonly Transfer[] {
  return Array.isArray(step);
}

export function send(peer: number, region: Region): Send {
  return { kind: 'send', peer, region };
}

export function recv(peer: number, region: Region): Recv {
  return { kind: 'recv', peer, region };
}

/** Sends small control values, such as sizes, that the peer's later steps depend on. */
export function sendValues(peer: number, values: Int32Array): SendValues {
  return { kind: 'sendValues', peer, values };
}

/** Fills `values`, which the algorithm may read once the step is over. */
export function recvValues(peer: number, values: Int32Array): RecvValues {
  return { kind: 'recvValues', peer, values };
}

/**
 * Posts the transfers, in order, and goes on at once. Their regions are theirs until `wait` has
 * named them. A strand that comes to its end waits for all that it has started.
 */
export function start(...transfers: Transfer[]): Start {
  return { kind: 'start', transfers };
}

/**
 * Goes on when these transfers have finished. They must be the very objects that this strand gave
 * to `start`; waiting for one a second time does nothing.
 */
export function wait(...transfers: Transfer[]): Wait {
  return { kind: 'wait', transfers };
}

/**
 * Runs the schedules at once, each at its own pace, and goes on when all have ended. The messages
 * of one match only those of the schedule at the same place in the other ranks' lists.
 */
export function sideBySide(...strands: Steps[]): SideBySide {
  return { kind: 'sideBySide', strands };
}

/** `into = left ∘ right`, element by element. */
export function reduce(left: Region, right: Region, into: Region = right): Reduce {
  return { kind: 'reduce', left, right, into };
}

export function copy(from: Region, into: Region): Copy {
  return { kind: 'copy', from, into };
}

/** Says in a sentence what the steps that follow achieve. It only shows in drawings. */
export function phase(description: string): Phase {
  return { kind: 'phase', description };
}
