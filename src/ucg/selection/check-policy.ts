import { messageOf, UsageError } from '../../ucs/errors.js';
import { checkShape, describe, refusal, type Locate, type Problem } from '../../ucs/shape.js';
import { describeAlgorithm } from '../algorithm.js';
import { COLLECTIVE_TRAITS, type Collective } from '../collectives.js';
import type { Registry } from '../registry.js';
import type { DegreeName } from '../tuning.js';
import { findGapsAndShadows } from './coverage.js';
import { choiceSchema, policySchema } from './policy-schema.js';
import {
  countsOf,
  sizesOf,
  type Policy,
  type PolicyChoice,
  type PolicyFunction,
  type PolicyRule,
} from './policy.js';

export interface CheckOptions {
  readonly locate?: Locate;
  /** Told of each gap and each shadowed rule. */
  readonly warn?: (warning: string) => void;
}

/** The one way in for a user's policy. A function's answers are checked as it gives them. */
export function checkPolicy(
  value: unknown,
  registry: Registry,
  { locate = (): string => 'policy', warn }: CheckOptions = {},
): Policy {
  if (typeof value === 'function') return guard(value as PolicyFunction, registry, locate);
  const policy = checkShape(policySchema, value, locate);
  const problems = policy.rules.flatMap((rule, index) =>
    [...rangeProblems(rule), ...choiceProblems(rule.collective, rule, registry)].map(
      ({ path, message }) => ({ path: ['rules', index, ...path], message }),
    ),
  );
  if (problems.length > 0) throw refusal(problems, locate);
  if (warn) for (const each of findGapsAndShadows(policy, registry)) warn(describe(each, locate));
  return policy;
}

export function checkChoice(
  value: unknown,
  collective: Collective,
  registry: Registry,
  locate: Locate,
): PolicyChoice {
  const choice = checkShape(choiceSchema, value, locate);
  const problems = [...choiceProblems(collective, choice, registry)];
  if (problems.length > 0) throw refusal(problems, locate);
  return choice;
}

function* rangeProblems(rule: PolicyRule): Generator<Problem> {
  for (const key of ['nodes', 'ppn'] as const) {
    const [from, to] = countsOf(rule[key]);
    if (to <= from) yield { path: [key], message: 'the range is empty; put the lower end first' };
  }
  const [from, to] = sizesOf(rule);
  if (to <= from) {
    yield { path: ['bytes'], message: 'the range is empty; its upper end is exclusive' };
  } else if (from > 0 && !COLLECTIVE_TRAITS[rule.collective].sized) {
    const message = `${rule.collective} always selects at size 0, so this rule never applies; remove bytes`;
    yield { path: ['bytes'], message };
  }
}

function* choiceProblems(
  collective: Collective,
  choice: PolicyChoice,
  registry: Registry,
): Generator<Problem> {
  let algorithm;
  try {
    algorithm = registry.get(collective, choice.algorithm);
  } catch (error) {
    yield { path: ['algorithm'], message: messageOf(error) };
    return;
  }
  for (const name of Object.keys(choice.degrees ?? {})) {
    if (algorithm.degrees.includes(name as DegreeName)) continue;
    const known = algorithm.degrees.join(', ') || 'none';
    const message = `${describeAlgorithm(algorithm)} has no such degree; it has ${known}`;
    yield { path: ['degrees', name], message };
  }
}

function guard(decide: PolicyFunction, registry: Registry, locate: Locate): PolicyFunction {
  return (situation) => {
    const place = (): string =>
      `${locate([])}, asked about ${situation.collective} of ${situation.bytes} bytes`;
    let answer: unknown;
    try {
      answer = decide(situation);
    } catch (cause) {
      if (cause instanceof UsageError) throw cause;
      throw new UsageError(`${place()}: it threw ${messageOf(cause)}`, { cause });
    }
    if (answer === undefined || answer === null) return undefined;
    if (answer instanceof Promise) throw new UsageError(`${place()}: it must not be async`);
    const given = typeof answer === 'object' ? answer : { algorithm: answer };
    return checkChoice(given, situation.collective, registry, place);
  };
}
