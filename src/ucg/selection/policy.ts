import { parseSize } from '../../ucs/sizes.js';
import type { CallName } from '../collectives.js';
import type { Library } from '../library.js';
import type { ParameterValues } from '../parameters.js';
import { isPowerOfTwo } from '../patterns/hypercube.js';
import type { Situation } from '../requirements.js';
import type { Degrees } from '../tuning.js';

/** From and to; `null` is no limit. */
export type Range<End = number> = readonly [End, End | null];

export interface PolicyChoice {
  /** An id or a name. */
  readonly algorithm: number | string;
  readonly degrees?: Degrees;
  /** Values of the algorithm's own parameters. */
  readonly parameters?: ParameterValues;
}

export interface PolicyRule extends PolicyChoice {
  readonly collective: CallName;
  /** Message sizes, such as 512 or "64k"; the upper end is exclusive. */
  readonly bytes?: Range<number | string>;
  /** In place of `bytes`, for a collective with blocks: the size of all of them together. */
  readonly totalBytes?: Range<number | string>;
  /** One number, or a range with both ends inclusive, as for `nodes` and `ranks`. */
  readonly ppn?: number | Range;
  readonly nodes?: number | Range;
  readonly ranks?: number | Range;
  /** Only for rank counts that are, or are not, a power of two. */
  readonly powerOfTwo?: boolean;
  /** Only for operations that commute, or that do not. */
  readonly commutative?: boolean;
  readonly score?: number;
}

/** What some of a policy's rules rest on, for people to read. */
export interface Basis {
  readonly collectives: readonly string[];
  /** `illustrative` is simulated on a preset; `simulated`, on the user's own platform. */
  readonly kind: 'measured' | 'simulated' | 'illustrative';
  /** The files, or the platform. */
  readonly source: string;
  readonly noise?: string;
  readonly leftOut?: readonly string[];
  /** Its loss, and the default's, on layouts that it was not tuned on. */
  readonly unseen?: string;
}

export interface RulePolicy {
  readonly version: 1 | 2;
  readonly name?: string;
  readonly description?: string;
  /** Whose default policy lies under the rules. Left out, it is that of the component that runs. */
  readonly library?: Library;
  readonly basis?: readonly Basis[];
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

export function within(value: number, [from, to]: Interval): boolean {
  return from <= value && value < to;
}

export function coversLayout(
  rule: Pick<PolicyRule, 'nodes' | 'ppn' | 'ranks' | 'powerOfTwo'>,
  { nodes, ppn, ranks = nodes * ppn }: { nodes: number; ppn: number; ranks?: number },
): boolean {
  return (
    within(nodes, countsOf(rule.nodes)) &&
    within(ppn, countsOf(rule.ppn)) &&
    within(ranks, countsOf(rule.ranks)) &&
    rule.powerOfTwo !== !isPowerOfTwo(ranks)
  );
}
