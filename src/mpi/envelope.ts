// Whom a point-to-point message is for or from, and with which tag.
import { GROUP_IDS, packTag, SEQUENCE_NUMBERS } from '../ucg/engine/tags.js';
import { MAX_RANKS } from '../ucg/topology.js';
import type { Tag } from '../ucp/tag/tag.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions, checkRank, describeValue } from './arguments.js';

// These are not -1, as in C, so that `source: rank - 1` on rank 0 is an error and no wildcard.
export const ANY_SOURCE: unique symbol = Symbol.for('ucg-emu.ANY_SOURCE');
export const ANY_TAG: unique symbol = Symbol.for('ucg-emu.ANY_TAG');

/** A user's tag takes the bits of a collective's sequence number. */
const MAX_TAG = SEQUENCE_NUMBERS - 1;

export interface SendOptions {
  readonly dest: number;
  /** 0 by default. */
  readonly tag?: number;
}

export interface RecvOptions {
  /** `ANY_SOURCE` by default. */
  readonly source?: number | typeof ANY_SOURCE;
  /** `ANY_TAG` by default. */
  readonly tag?: number | typeof ANY_TAG;
}

export interface SendrecvOptions extends SendOptions, Pick<RecvOptions, 'source'> {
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
const RECV_OPTIONS = ['source', 'tag'];
const SENDRECV_OPTIONS = ['dest', 'source', 'tag', 'sendtag', 'recvtag'];

function checkTag(tag: number): number {
  if (Number.isInteger(tag) && tag >= 0 && tag <= MAX_TAG) return tag;
  throw new UsageError(
    `the tag must be an integer from 0 to ${MAX_TAG}, not ${describeValue(tag)}`,
  );
}

export function destinationOf(options: Partial<SendOptions> = {}, size: number): Destination {
  checkOptions(options, SEND_OPTIONS);
  const { dest, tag = 0 } = options;
  if (dest === undefined) throw new UsageError('dest is missing; name a rank, as in { dest: 1 }');
  checkRank('dest', dest, size);
  return { peer: dest, tag: checkTag(tag) };
}

export function originOf(options: RecvOptions, size: number): Envelope {
  checkOptions(options, RECV_OPTIONS);
  const { source = ANY_SOURCE, tag = ANY_TAG } = options;
  if (source !== ANY_SOURCE) checkRank('source', source, size);
  return {
    peer: source === ANY_SOURCE ? undefined : source,
    tag: tag === ANY_TAG ? undefined : checkTag(tag),
  };
}

export function bothWays(
  options: Partial<SendrecvOptions> = {},
  size: number,
): [Destination, Envelope] {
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
