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

/** One message. Messages from one rank to another are matched in the order posted. */
export type Transfer = Send | Recv | SendValues | RecvValues;
export type Action = Transfer | Reduce | Copy | Phase;

/**
 * What an algorithm yields. The transfers of an array are posted together, in order; the
 * algorithm resumes when all have finished.
 */
export type Step = Action | readonly Transfer[];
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
