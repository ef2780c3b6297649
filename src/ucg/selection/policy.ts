import { parseSize } from '../../ucs/sizes.js';
import type { Collective } from '../collectives.js';
import type { Situation } from '../requirements.js';
import type { Degrees } from '../tuning.js';

/** From and to; `null` is no limit. */
export type Range<End = number> = readonly [End, End | null];

export interface PolicyChoice {
  /** An id or a name. */
  readonly algorithm: number | string;
  readonly degrees?: Degrees;
}

export interface PolicyRule extends PolicyChoice {
  readonly collective: Collective;
  /** Message sizes, such as 512 or "64k"; the upper end is exclusive. */
  readonly bytes?: Range<number | string>;
  /** One number, or a range with both ends inclusive, as for `nodes`. */
  readonly ppn?: number | Range;
  readonly nodes?: number | Range;
  readonly score?: number;
}

export interface RulePolicy {
  readonly version: 1;
  readonly name?: string;
  readonly description?: string;
  /** Says that gaps are meant: the default policy decides wherever no rule applies. */
  readonly partial?: boolean;
  /** Makes it an error when the best-scoring rule's algorithm cannot run. */
  readonly strict?: boolean;
  readonly rules: readonly PolicyRule[];
}

/** Must give the same answer on every rank. Undefined leaves the choice to the default policy. */
export type PolicyFunction = (situation: Situation) => PolicyChoice | number | string | undefined;

export type Policy = RulePolicy | PolicyFunction;

/** What a policy's rule scores unless it says otherwise. The default policy scores 87 to 89. */
export const POLICY_SCORE = 100;

/** From, up to but not including to, which may be `Infinity`. */
export type Interval = readonly [from: number, to: number];

export function sizesOf({ bytes: [from, to] = [0, null] }: Pick<PolicyRule, 'bytes'>): Interval {
  const inBytes = (size: number | string): number =>
    typeof size === 'number' ? size : (parseSize(size) ?? NaN);
  return [inBytes(from), inBytes(to ?? Infinity)];
}

export function countsOf(counts: number | Range = [1, null]): Interval {
  const [first, last] = typeof counts === 'number' ? [counts, counts] : counts;
  return [first, (last ?? Infinity) + 1];
}

export function coversLayout(
  rule: Pick<PolicyRule, 'nodes' | 'ppn'>,
  { nodes, ppn }: { readonly nodes: number; readonly ppn: number },
): boolean {
  const within = (value: number, [from, to]: Interval): boolean => from <= value && value < to;
  return within(nodes, countsOf(rule.nodes)) && within(ppn, countsOf(rule.ppn));
}
