// A collective's tag, from the top bit down:
//
//   | sequence number: 24 | sender's rank: 20 | 1 | group id: 19 |
//
// Point-to-point messages have a 0 where collectives have the 1, so the two never match.
import type { Tag } from '../../ucp/tag/tag.js';

export const SEQUENCE_NUMBERS = 2 ** 24;
export const GROUP_IDS = 2 ** 19;

const COLLECTIVE_BIT = GROUP_IDS;

export interface TagFields {
  /** The sequence number of a collective, or the user's tag of a point-to-point message. */
  readonly label: number;
  readonly sender: number;
  readonly collective: boolean;
  readonly groupId: number;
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
