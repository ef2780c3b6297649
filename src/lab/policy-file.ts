import { loadPolicy as loadInto } from '../files/load-policy.js';
import type { Algorithm } from '../ucg/algorithm.js';
import type { Library } from '../ucg/library.js';
import { builtInRegistry } from '../ucg/registry.js';
import { findGapsAndShadows } from '../ucg/selection/coverage.js';
import { defaultPolicy, TOP_SCORE } from '../ucg/selection/default-policy.js';
import { POLICY_SCORE, type Policy, type RulePolicy } from '../ucg/selection/policy.js';

export interface LoadOptions {
  /** Your own algorithms, if the policy names any. */
  readonly algorithms?: readonly Algorithm[];
  /** Told of each gap and each shadowed rule, in place of standard error. */
  readonly warn?: (warning: string) => void;
}

/** Reads and checks a JSON file of rules, Open MPI's rules file, or a module that exports a policy by default. */
export function loadPolicy(path: string, options: LoadOptions = {}): Promise<Policy> {
  const { algorithms, warn = (warning): void => console.warn('%s', warning) } = options;
  return loadInto(path, builtInRegistry.with(algorithms), warn);
}

/** The default policy's rules, with scores raised so that an edited copy wins over the original. */
export function editableDefaultPolicy(library: Library = 'ucg'): RulePolicy {
  const original = defaultPolicy(library);
  const rules = original.rules.map(({ score = TOP_SCORE, ...rule }) => ({
    ...rule,
    score: score - TOP_SCORE + POLICY_SCORE,
  }));
  // UCG's table has a few rules that can never be chosen, which loading would report.
  const problems = findGapsAndShadows({ ...original, partial: true, rules }, builtInRegistry);
  const dead = new Set(problems.map(({ path }) => path[1]));
  return {
    ...original,
    name: 'copy of the default',
    rules: rules.filter((_, at) => !dead.has(at)),
  };
}

/** The text of a policy file, with a rule on each line. */
export function formatPolicy({ rules, ...rest }: RulePolicy): string {
  const oneLine = (value: unknown): string =>
    JSON.stringify(value, null, 1)
      .replace(/\[\n */g, '[')
      .replace(/\n *\]/g, ']')
      .replace(/\n */g, ' ');
  const lines = [
    ...Object.entries(rest)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `  "${key}": ${oneLine(value)}`),
    `  "rules": [\n${rules.map((rule) => `    ${oneLine(rule)}`).join(',\n')}\n  ]`,
  ];
  return `{\n${lines.join(',\n')}\n}\n`;
}
