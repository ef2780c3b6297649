import { UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { didYouMean, nearestName } from '../ucs/suggest.js';
import { COLLECTIVES, type Collective, type Contexts } from './collectives.js';
import {
  findParameterProblem,
  PARAMETER_KEYS,
  parameterValues,
  type Parameters,
  type ParameterValues,
} from './parameters.js';
import type { Requirement, Situation } from './requirements.js';
import type { Steps } from './steps.js';
import { degreeSettings, type DegreeName } from './tuning.js';

export interface AlgorithmDefinition<C extends Collective = Collective, P extends string = string> {
  readonly collective: C;
  /** The number that `*_ATTR` settings choose it by. */
  readonly id: number;
  readonly name: string;
  readonly requires?: readonly Requirement[];
  /** The degrees that it reads from `tuning`, which a tuner may vary. */
  readonly degrees?: readonly DegreeName[];
  /** Its own numbers, which a policy, a flag or the tuner may choose. */
  readonly parameters?: Parameters<P>;
  /** False lets ranks bracket a reduction differently, and so round floats differently. */
  readonly reproducible?: boolean;
  /** What one rank does. */
  steps(context: Contexts[C] & { readonly parameters: ParameterValues<P> }): Steps;
}

export interface Algorithm<C extends Collective = Collective> extends AlgorithmDefinition<C> {
  readonly requires: readonly Requirement[];
  readonly degrees: readonly DegreeName[];
}

/** Each collective's plain linear algorithm has this id. They form the "basic" component. */
export const BASIC_ID = 0;

const KEYS = [
  'collective',
  'id',
  'name',
  'steps',
  'requires',
  'degrees',
  'parameters',
  'reproducible',
] as const;

/** A definition is checked again wherever it is handed in, but once is enough to hear of it. */
const warned = new Set<string>();

export function defineAlgorithm<C extends Collective, P extends string = string>(
  definition: AlgorithmDefinition<C, P>,
): Algorithm<C> {
  const algorithm = withDefaults(definition);
  for (const misspelling of misspellingsIn(algorithm)) {
    const warning = `${describeAlgorithm(algorithm)}: ${misspelling}`;
    if (!warned.has(warning)) printWarning(warning);
    warned.add(warning);
  }
  return algorithm;
}

/** As `defineAlgorithm`, but silent about misspellings. */
export function withDefaults<C extends Collective>(
  definition: AlgorithmDefinition<C>,
): Algorithm<C> {
  const problem = findProblem(definition);
  if (problem) throw new UsageError(`algorithm ${definition?.name ?? 'definition'}: ${problem}`);
  return { ...definition, requires: definition.requires ?? [], degrees: definition.degrees ?? [] };
}

function findProblem(definition: Partial<AlgorithmDefinition> | undefined): string | undefined {
  const { collective, id, name, requires = [], parameters = {}, steps } = definition ?? {};
  if (!collective || !COLLECTIVES.includes(collective)) {
    return `collective must be one of ${COLLECTIVES.join(', ')}`;
  }
  if (!Number.isSafeInteger(id) || Number(id) < 0) return 'id must be a positive integer';
  if (typeof name !== 'string' || /^\d*$/.test(name)) return 'name must be text, not a number';
  if (typeof steps !== 'function') return 'steps must be a generator function: *steps(context) {}';
  const wellFormed = (each: Requirement): boolean => typeof each?.holds === 'function';
  if (!Array.isArray(requires) || !requires.every(wellFormed)) {
    return 'requires must be a list of { needs, holds(situation) }';
  }
  return findParameterProblem(parameters);
}

/** Keys that are near a known one that is missing. Any other key is the author's own business. */
function misspeltKeys<T extends object>(object: T, known: readonly (keyof T & string)[]): string[] {
  const isEmpty = (value: unknown): boolean => Array.isArray(value) && value.length === 0;
  const missing = known.filter((key) => object[key] === undefined || isEmpty(object[key]));
  return Object.keys(object).flatMap((key) => {
    if (known.some((each) => each === key)) return [];
    const meant =
      (key.length > 3 ? nearestName(key, missing) : undefined) ??
      missing.find((each) => key.startsWith(each.slice(0, 5)));
    return meant === undefined ? [] : [`the key ${key} has no effect; did you mean ${meant}?`];
  });
}

/** What is misspelt in a definition, and so silently does nothing. */
export function misspellingsIn(algorithm: Algorithm): string[] {
  const names = Object.keys(degreeSettings);
  const unknown = [algorithm.degrees].flat().filter((degree) => !names.includes(degree));
  return [
    ...misspeltKeys(algorithm, KEYS),
    ...Object.values(algorithm.parameters ?? {}).flatMap((each) =>
      misspeltKeys(each, PARAMETER_KEYS),
    ),
    ...unknown.map((degree) => {
      const remedy = didYouMean(String(degree), names, `use ${names.join(', ')}`);
      return `there is no degree ${String(degree)}; ${remedy}`;
    }),
  ];
}

export function unmetRequirement(
  algorithm: Algorithm,
  situation: Situation,
  chosen?: ParameterValues,
): Requirement | undefined {
  const parameters = parameterValues(algorithm, chosen);
  return algorithm.requires.find((requirement) => !requirement.holds(situation, parameters));
}

/** Whether `algorithm` can run wherever `other` can. */
export function needsNoMoreThan(algorithm: Algorithm, other: Algorithm): boolean {
  return algorithm.requires.every((requirement) => other.requires.includes(requirement));
}

/** For messages: `allreduce 4 (ring)`. */
export function describeAlgorithm({ collective, id, name }: Algorithm): string {
  return `${collective} ${id} (${name})`;
}

/** The algorithms among a module's exports, whether exported singly or in arrays. */
export function algorithmsIn(exports: Record<string, unknown>): Algorithm[] {
  const looksLikeOne = (value: unknown): value is Algorithm =>
    typeof value === 'object' && value !== null && 'collective' in value && 'steps' in value;
  return [...new Set(Object.values(exports).flat().filter(looksLikeOne))];
}
