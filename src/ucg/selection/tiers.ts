import { parseSize } from '../../ucs/sizes.js';
import type { Range } from './policy.js';

interface TierRule {
  readonly id: number;
  readonly bytes: Range;
}

const parsed = new Map<string, readonly TierRule[]>();

/** Reads a default table's rules: `id:from-to`, in bytes, with `to` exclusive and optional. */
export function parseTier(text: string): readonly TierRule[] {
  let rules = parsed.get(text);
  if (rules === undefined) {
    rules = Array.from(text.matchAll(/(\d+):(\w+)-(\w*)/g), ([, id, from, to]) => ({
      id: Number(id),
      bytes: [parseSize(from) ?? 0, parseSize(to) ?? null],
    }));
    parsed.set(text, rules);
  }
  return rules;
}
