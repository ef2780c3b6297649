import { parametersFor } from '../chosen-parameters.js';
import { COLLECTIVE_TRAITS, kindOf, type CallName } from '../collectives.js';
import type { Situation } from '../requirements.js';
import type { Choice, Tuning } from '../tuning.js';
import {
  sizesOf,
  within,
  type Interval,
  type PolicyRule,
  type RulePolicy,
  POLICY_SCORE,
} from './policy.js';

/** A rule as it stands for one layout. */
export interface Candidate extends Choice {
  readonly score: number;
  /** The sizes that it covers; `to` is exclusive. */
  readonly from: number;
  readonly to: number;
  /** The same exactly, if the rule measures all the blocks together. */
  readonly totalBytes?: Interval;
  readonly commutative?: boolean;
  /** It judges the call as `withoutSize` gives it. */
  readonly sizeless: boolean;
  readonly source: 'default' | 'policy' | 'setting';
  /** Where a person would look to find the rule. */
  readonly origin: string;
}

/** A rule of any source, with its algorithm looked up. */
export interface SourcedRule extends Pick<Candidate, 'algorithm' | 'source' | 'origin'> {
  readonly rule: Omit<PolicyRule, 'algorithm'>;
}

/** UCG runs `gather` as `gatherv`, so there a rule for the one covers the other. Open MPI does not. */
export function appliesTo(rule: PolicyRule, name: CallName, { library }: RulePolicy): boolean {
  return (
    rule.collective === name || (library !== 'ompi' && rule.collective === kindOf(name).collective)
  );
}

/** Whether a rule for `collective` takes the call for one of size 0, as one for gatherv does a gather. */
export function isSizeless(collective: CallName, name: CallName): boolean {
  return collective !== name && !COLLECTIVE_TRAITS[collective].sized;
}

export function withoutSize(situation: Situation): Situation {
  return { ...situation, bytes: 0, count: 0 };
}

/** The message sizes at which a rule covers a call on so many ranks. */
function sizesCovered(
  { collective, bytes, totalBytes }: SourcedRule['rule'],
  name: CallName,
  ranks: number,
): Interval {
  const [from, to] = sizesOf({ bytes: totalBytes ?? bytes });
  if (isSizeless(collective, name)) return [0, from === 0 ? Infinity : 0];
  return totalBytes ? [Math.ceil(from / ranks), Math.ceil(to / ranks)] : [from, to];
}

function tuningOf({ rule, algorithm }: SourcedRule, settings: Tuning): Tuning {
  if (!rule.degrees && !algorithm.parameters) return settings;
  const parameters = { ...rule.parameters, ...parametersFor(algorithm, settings.parameters) };
  return { ...settings, ...rule.degrees, parameters };
}

export function candidateOf(
  sourced: SourcedRule,
  name: CallName,
  ranks: number,
  settings: Tuning,
): Candidate {
  const { rule, algorithm, source, origin } = sourced;
  const [from, to] = sizesCovered(rule, name, ranks);
  return {
    algorithm,
    tuning: tuningOf(sourced, settings),
    score: rule.score ?? POLICY_SCORE,
    from,
    to,
    totalBytes: rule.totalBytes && sizesOf({ bytes: rule.totalBytes }),
    commutative: rule.commutative,
    sizeless: isSizeless(rule.collective, name),
    source,
    origin,
  };
}

export function covers(
  candidate: Candidate,
  { bytes, totalBytes, commutative }: Situation,
): boolean {
  if (candidate.commutative === !commutative) return false;
  if (candidate.totalBytes && totalBytes !== undefined)
    return within(totalBytes, candidate.totalBytes);
  return candidate.from <= bytes && bytes < candidate.to;
}

/** The sort is stable, so the earlier rule wins a tie. */
export function bestFirst(candidates: Candidate[]): Candidate[] {
  return candidates.sort((a, b) => b.score - a.score);
}
