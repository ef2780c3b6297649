// The control messages between a rank and the watchdog of `ucg run`.
import type { RankState } from './rank-state.js';

/**
 * The answer to `suspect` is `agreed`, and to `leave` it is `cleared`; a mismatch has no answer.
 * `uncaught` says that the program has left it to the launcher to report one.
 */
export type Notice = { readonly type: 'stalled' | 'suspect' | 'leave' | 'uncaught' };

export type Inquiry = { readonly type: 'inquire'; readonly id: number; readonly detailed: boolean };
export type Reply = { readonly type: 'state'; readonly id: number; readonly state: RankState };

/** Has the rank fail its calls with a `MismatchError`. */
export type Charge = {
  readonly type: 'mismatch';
  readonly report: string;
  readonly ranks: readonly number[];
};
