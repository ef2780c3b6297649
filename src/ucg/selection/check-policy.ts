import { messageOf, UsageError } from '../../ucs/errors.js';
import { checkShape, describe, refusal, type Locate, type Problem } from '../../ucs/shape.js';
import { describeAlgorithm } from '../algorithm.js';
import { callNameOf, COLLECTIVE_TRAITS, kindOf, type CallName } from '../collectives.js';
import { checkParameters } from '../parameters.js';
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
  type RulePolicy,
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
  const problems: Problem[] = policy.rules.flatMap((rule, index) =>
    [...rangeProblems(rule), ...choiceProblems(rule.collective, rule, registry)].map(
      ({ path, message }) => ({ path: ['rules', index, ...path], message }),
    ),
  );
  if (policy.version === 1) problems.unshift(...versionProblems(policy));
  if (problems.length > 0) throw refusal(problems, locate);
  if (warn) for (const each of findGapsAndShadows(policy, registry)) warn(describe(each, locate));
  return policy;
}

export function checkChoice(
  value: unknown,
  collective: CallName,
  registry: Registry,
  locate: Locate,
): PolicyChoice {
  const choice = checkShape(choiceSchema, value, locate);
  const problems = [...choiceProblems(collective, choice, registry)];
  if (problems.length > 0) throw refusal(problems, locate);
  return choice;
}

const SINCE_VERSION_2 = {
  policy: ['library', 'basis'],
  rule: ['ranks', 'powerOfTwo', 'commutative', 'totalBytes', 'parameters'],
} as const;

/** The first thing that a reader of version 1 would stumble over, if there is any. */
function versionProblems(policy: RulePolicy): Problem[] {
  const paths = [
    ...SINCE_VERSION_2.policy.filter((key) => policy[key] !== undefined).map((key) => [key]),
    ...policy.rules.flatMap((rule, index) =>
      [
        ...SINCE_VERSION_2.rule.filter((key) => rule[key] !== undefined),
        ...(kindOf(rule.collective).regular ? ['collective'] : []),
      ].map((key) => ['rules', index, key]),
    ),
  ];
  return paths.slice(0, 1).map((path) => ({ path, message: 'this needs "version": 2' }));
}

function* rangeProblems(rule: PolicyRule): Generator<Problem> {
  const { collective } = rule;
  const { sized, vector, reduces } = COLLECTIVE_TRAITS[collective];
  for (const key of ['nodes', 'ppn', 'ranks'] as const) {
    const [from, to] = countsOf(rule[key]);
    if (to <= from) yield { path: [key], message: 'the range is empty; put the lower end first' };
  }
  for (const key of ['bytes', 'totalBytes'] as const) {
    const [from, to] = sizesOf({ bytes: rule[key] });
    if (to <= from) {
      yield { path: [key], message: 'the range is empty; its upper end is exclusive' };
    } else if (from > 0 && !sized) {
      const message = `${collective} always selects at size 0, so this rule never applies; remove ${key}`;
      yield { path: [key], message };
    }
  }
  if (rule.totalBytes && (rule.bytes || !vector)) {
    const message = vector ? 'give either it or bytes' : `${collective} has no blocks; use bytes`;
    yield { path: ['totalBytes'], message };
  }
  if (rule.commutative !== undefined && !reduces) {
    yield { path: ['commutative'], message: `${collective} has no operation; remove this key` };
  }
}

function* choiceProblems(
  collective: CallName,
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
  try {
    checkParameters(algorithm, choice.parameters ?? {});
  } catch (error) {
    yield { path: ['parameters'], message: messageOf(error) };
  }
}

function guard(decide: PolicyFunction, registry: Registry, locate: Locate): PolicyFunction {
  return (situation) => {
    const place = (): string =>
      `${locate([])}, asked about ${callNameOf(situation)} of ${situation.bytes} bytes`;
    let answer: unknown;
    try {
      answer = decide(situation);
    } catch (cause) {
      if (cause instanceof UsageError) throw cause;
      throw new UsageError(`${place()}: it threw ${messageOf(cause)}`, { cause });
    }
    if (answer === undefined || answer === null) return undefined;
    if (typeof (answer as PromiseLike<unknown>).then === 'function') {
      throw new UsageError(`${place()}: it must not be async`);
    }
    const given = typeof answer === 'object' ? answer : { algorithm: answer };
    return checkChoice(given, situation.collective, registry, place);
  };
}
