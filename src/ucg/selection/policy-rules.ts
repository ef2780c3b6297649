// The rules that a user's policy gives for a call.
import { callNameOf, kindOf, type CallName } from '../collectives.js';
import type { Registry } from '../registry.js';
import type { Situation } from '../requirements.js';
import type { Layout } from '../topology.js';
import { appliesTo, isSizeless, withoutSize, type SourcedRule } from './candidate.js';
import type { Component } from './components.js';
import { coversLayout, type Policy, type PolicyFunction } from './policy.js';

export function policyRules(
  policy: Policy | undefined,
  name: CallName,
  layout: Layout,
  registry: Registry,
): SourcedRule[] {
  if (typeof policy !== 'object') return [];
  const title = policy.name === undefined ? 'the policy' : `policy ${policy.name}`;
  return policy.rules.flatMap((rule, index) => {
    if (!appliesTo(rule, name, policy) || !coversLayout(rule, layout)) return [];
    const algorithm = registry.get(name, rule.algorithm);
    return { rule, algorithm, source: 'policy', origin: `rule ${index + 1} of ${title}` };
  });
}

/** UCG runs `gather` as `gatherv`, so there a function is asked about that. */
export function answeredRule(
  decide: PolicyFunction,
  situation: Situation,
  component: Component['name'],
  registry: Registry,
): SourcedRule | undefined {
  const name = callNameOf(situation);
  const collective = component === 'ucg' ? kindOf(name).collective : name;
  const answer = decide(isSizeless(collective, name) ? withoutSize(situation) : situation);
  if (answer === undefined || answer === null) return undefined;
  const rule = { ...(typeof answer === 'object' ? answer : { algorithm: answer }), collective };
  const algorithm = registry.get(name, rule.algorithm);
  return { rule, algorithm, source: 'policy', origin: 'the policy function' };
}
