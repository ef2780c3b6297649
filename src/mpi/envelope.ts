// Whom a point-to-point message is for or from, and with which tag.
import { GROUP_IDS, packTag, SEQUENCE_NUMBERS } from '../ucg/engine/tags.js';
import { MAX_RANKS } from '../ucg/topology.js';
import type { Tag } from '../ucp/tag/tag.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions, checkRank, describeValue } from './arguments.js';

// These are not -1, as in C, so that `source: rank - 1` on rank 0 is an error and no wildcard.
export const ANY_SOURCE: unique symbol = Symbol.for('ucg-emu.ANY_SOURCE');
export const ANY_TAG: unique symbol = Symbol.for('ucg-emu.ANY_TAG');
/** No rank: a send to it or a receive from it ends at once, and does nothing. */
export const PROC_NULL: unique symbol = Symbol.for('ucg-emu.PROC_NULL');

const NO_NEIGHBOR = '; PROC_NULL stands for no neighbour';

/** A user's tag takes the bits of a collective's sequence number. */
const MAX_TAG = SEQUENCE_NUMBERS - 1;

/** A rank, or `PROC_NULL`. */
export type Neighbor = number | typeof PROC_NULL;
export type Source = Neighbor | typeof ANY_SOURCE;

export interface SendOptions {
  readonly dest: Neighbor;
  /** 0 by default. */
  readonly tag?: number;
}

export interface RecvOptions<From extends Source = Source> {
  /** `ANY_SOURCE` by default. */
  readonly source?: From;
  /** `ANY_TAG` by default. */
  readonly tag?: number | typeof ANY_TAG;
  /** Aborting cancels the call, unless a message has matched. */
  readonly signal?: AbortSignal;
}

export interface SendrecvOptions<From extends Source = Source>
  extends SendOptions, Pick<RecvOptions<From>, 'source'> {
  /** These stand in for `tag` in one direction. */
  readonly sendtag?: SendOptions['tag'];
  readonly recvtag?: RecvOptions['tag'];
}

/** Undefined stands for any. */
export interface Envelope {
  readonly peer: number | undefined;
  readonly tag: number | undefined;
}

export interface Destination extends Envelope {
  readonly peer: number;
  readonly tag: number;
}

const SEND_OPTIONS = ['dest', 'tag'];
const RECV_OPTIONS = ['source', 'tag', 'signal'];
const SENDRECV_OPTIONS = ['dest', 'source', 'tag', 'sendtag', 'recvtag'];

function checkTag(tag: number): number {
  if (Number.isInteger(tag) && tag >= 0 && tag <= MAX_TAG) return tag;
  throw new UsageError(
    `the tag must be an integer from 0 to ${MAX_TAG}, not ${describeValue(tag)}`,
  );
}

/** Undefined for `PROC_NULL`, here and below. */
export function destinationOf(
  options: Partial<SendOptions> = {},
  size: number,
): Destination | undefined {
  checkOptions(options, SEND_OPTIONS);
  const { dest, tag = 0 } = options;
  checkTag(tag);
  if (dest === PROC_NULL) return undefined;
  if (dest === undefined) {
    throw new UsageError(`dest is missing; name a rank, as in { dest: 1 }${NO_NEIGHBOR}`);
  }
  checkRank('dest', dest, size, NO_NEIGHBOR);
  return { peer: dest, tag };
}

export function originOf(options: RecvOptions, size: number): Envelope | undefined {
  checkOptions(options, RECV_OPTIONS);
  const { source = ANY_SOURCE, tag = ANY_TAG } = options;
  const label = tag === ANY_TAG ? undefined : checkTag(tag);
  if (source === PROC_NULL) return undefined;
  if (source !== ANY_SOURCE) checkRank('source', source, size, NO_NEIGHBOR);
  return { peer: source === ANY_SOURCE ? undefined : source, tag: label };
}

export function signalOf({ signal }: RecvOptions): AbortSignal | undefined {
  if (signal === undefined || typeof signal?.aborted === 'boolean') return signal;
  throw new UsageError("signal must be an AbortSignal, such as an AbortController's signal");
}

export function bothWays(
  options: Partial<SendrecvOptions> = {},
  size: number,
): [Destination | undefined, Envelope | undefined] {
  checkOptions(options, SENDRECV_OPTIONS);
  const { dest, source, tag, sendtag = tag, recvtag = tag } = options;
  return [destinationOf({ dest, tag: sendtag }, size), originOf({ source, tag: recvtag }, size)];
}

/** The UCP tag and mask that take the messages which fit the envelope, and no collective's. */
export function patternOf({ peer, tag }: Envelope, groupId: number): [tag: Tag, mask: Tag] {
  const tagBits = tag === undefined ? 0 : MAX_TAG;
  const senderBits = peer === undefined ? 0 : MAX_RANKS - 1;
  return [
    packTag(tag ?? 0, peer ?? 0, false, groupId),
    packTag(tagBits, senderBits, true, GROUP_IDS - 1),
  ];
}
