// A collective's tag, from the top bit down:
//
//   | sequence number: 24 | sender's rank: 20 | 1 | group id: 19 |
//
// In a `sideBySide`, the sender's field also tells the strand; see `laneOf`.
// Point-to-point messages have a 0 where collectives have the 1, so the two never match.
import type { Tag } from '../../ucp/tag/tag.js';

export const SEQUENCE_NUMBERS = 2 ** 24;
/** Ordinary calls take the numbers below this, and prepared ones those from it up. */
export const CALL_NUMBERS = SEQUENCE_NUMBERS / 2;
export const GROUP_IDS = 2 ** 19;

const LANES = 2 ** 20;
const COLLECTIVE_BIT = GROUP_IDS;

export interface TagFields {
  /** The sequence number of a collective, or the user's tag of a point-to-point message. */
  readonly label: number;
  readonly sender: number;
  readonly collective: boolean;
  readonly groupId: number;
}

/** Keeps a sender's strands apart. That of the main strand is the rank itself. */
export function laneOf(sender: number, ranks: number, strand: number): number {
  if ((strand + 1) * ranks <= LANES) return strand * ranks + sender;
  throw new Error(`it runs too many schedules side by side for ${ranks} ranks`);
}

export function senderOf(lane: number, ranks: number): number {
  return lane % ranks;
}

export function packTag(label: number, sender: number, collective: boolean, groupId: number): Tag {
  return {
    high: (label << 8) | (sender >>> 12),
    low: (sender << 20) | (collective ? COLLECTIVE_BIT : 0) | groupId,
  };
}

export function unpackTag({ high, low }: Tag): TagFields {
  return {
    label: high >>> 8,
    sender: ((high & 0xff) << 12) | (low >>> 20),
    collective: (low & COLLECTIVE_BIT) !== 0,
    groupId: low & (GROUP_IDS - 1),
  };
}
