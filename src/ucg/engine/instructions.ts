// What the executor replays: an algorithm's steps as a flat list, with every check already made
// and every region already turned into bytes.
import type { Endpoint } from '../../ucp/endpoint.js';
import type { Transfer } from '../steps.js';
import type { Strand } from './strand.js';

/** A run of bytes in one of a call's buffers. */
export interface Place {
  /** The buffer's `Memory.index`. */
  readonly memory: number;
  readonly memoryBytes: number;
  readonly start: number;
  readonly bytes: number;
}

export interface Message {
  readonly transfer: Transfer;
  readonly endpoint: Endpoint;
  /** What the tag holds in place of the sender's rank; see `laneOf`. */
  readonly lane: number;
  /** Control values have bytes of their own. */
  readonly place: Place | undefined;
  readonly values: Uint8Array | undefined;
  /** False if it is only started, so that no `pause` waits for it until a `claim` has named it. */
  readonly blocks: boolean;
}

/** Does one thing on a strand. True makes the strand stop there, and try it again when woken. */
export type Instruction = (strand: Strand) => boolean | void;

/** One strand's instructions. */
export interface Routine {
  readonly strand: number;
  readonly instructions: Instruction[];
  /** Adds those of the next step, which may depend on values that the last one received. */
  extend(): void;
}
