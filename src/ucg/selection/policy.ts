import type { Collective } from '../collectives.js';
import type { Situation } from '../requirements.js';
import type { Degrees } from '../tuning.js';

/** From and to; `null` is no limit. */
export type Range = readonly [number, number | null];

export interface PolicyChoice {
  /** An id or a name. */
  readonly algorithm: number | string;
  readonly degrees?: Degrees;
}

export interface PolicyRule extends PolicyChoice {
  readonly collective: Collective;
  /** Message sizes; the upper end is exclusive. */
  readonly bytes?: Range;
  /** Both ends are inclusive, as for `nodes`. */
  readonly ppn?: Range;
  readonly nodes?: Range;
  readonly score?: number;
}

export interface RulePolicy {
  readonly version: 1;
  readonly name?: string;
  /** Makes it an error when the best-scoring rule's algorithm cannot run. */
  readonly strict?: boolean;
  readonly rules: readonly PolicyRule[];
}

/** Must give the same answer on every rank. Undefined leaves the choice to the default policy. */
export type PolicyFunction = (situation: Situation) => PolicyChoice | number | string | undefined;

export type Policy = RulePolicy | PolicyFunction;

/** What a policy's rule scores unless it says otherwise. The default policy scores 87 to 89. */
export const POLICY_SCORE = 100;

export function coversLayout(
  rule: Pick<PolicyRule, 'nodes' | 'ppn'>,
  { nodes, ppn }: { readonly nodes: number; readonly ppn: number },
): boolean {
  const within = (value: number, [from, to]: Range = [1, null]): boolean =>
    from <= value && value <= (to ?? Infinity);
  return within(nodes, rule.nodes) && within(ppn, rule.ppn);
}
