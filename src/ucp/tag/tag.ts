import { UsageError } from '../../ucs/errors.js';

/** 64 bits as two signed halves, which compare and hash with no BigInt. */
export interface Tag {
  readonly high: number;
  readonly low: number;
}

export const FULL_MASK: Tag = { high: -1, low: -1 };

export function tagOf(bits: bigint): Tag {
  if (typeof bits !== 'bigint') {
    throw new UsageError(`a tag or mask must be a bigint, such as 5n, not ${String(bits)}`);
  }
  return { high: Number(BigInt.asIntN(32, bits >> 32n)), low: Number(BigInt.asIntN(32, bits)) };
}

export function maskFrom(bits: bigint | undefined): Tag {
  return bits === undefined ? FULL_MASK : tagOf(bits);
}

export function bitsOf({ high, low }: Tag): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

export function isFullMask({ high, low }: Tag): boolean {
  return (high & low) === -1;
}

export function tagsMatch(a: Tag, b: Tag, mask: Tag): boolean {
  return (((a.high ^ b.high) & mask.high) | ((a.low ^ b.low) & mask.low)) === 0;
}
