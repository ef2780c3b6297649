import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';

/** A whole number that shapes one algorithm's steps, such as a segment size or a radix. */
export interface Parameter {
  readonly default: number;
  /** The values worth trying, for the verifier, the tuner and the playground. */
  readonly values?: readonly number[];
  /** The least value that makes sense. By default it is 1, or a lower one that is listed here. */
  readonly min?: number;
  readonly help?: string;
}

export const PARAMETER_KEYS: readonly (keyof Parameter)[] = ['default', 'values', 'min', 'help'];

export type Parameters<Name extends string = string> = { readonly [Key in Name]: Parameter };
export type ParameterValues<Name extends string = string> = { readonly [Key in Name]: number };

interface HasParameters {
  readonly name: string;
  readonly parameters?: Parameters;
}

/** The default first, then the others that are worth trying. */
export function valuesToTry(parameter: Parameter): number[] {
  return [...new Set([parameter.default, ...(parameter.values ?? [])])];
}

export function leastValue(parameter: Parameter): number {
  return parameter.min ?? Math.min(1, ...valuesToTry(parameter));
}

/** The chosen values over the defaults. What the algorithm does not declare is left out. */
export function parameterValues(
  { parameters = {} }: HasParameters,
  chosen: ParameterValues = {},
): ParameterValues {
  const values: Record<string, number> = {};
  for (const name in parameters) values[name] = chosen[name] ?? parameters[name].default;
  return values;
}

/** Refuses values that a user chose and that the algorithm cannot take. */
export function checkParameters(algorithm: HasParameters, chosen: ParameterValues): void {
  const { parameters = {} } = algorithm;
  const known = Object.keys(parameters);
  for (const [name, value] of Object.entries(chosen)) {
    if (!known.includes(name)) {
      const remedy = didYouMean(name, known, `it has ${known.join(', ') || 'none'}`);
      throw new UsageError(`${algorithm.name} has no parameter ${name}; ${remedy}`);
    }
    const least = leastValue(parameters[name]);
    if (Number.isSafeInteger(value) && value >= least) continue;
    throw new UsageError(
      `${name} of ${algorithm.name} must be a whole number from ${least} up, not ${value}`,
    );
  }
}

/** What is wrong with a definition's `parameters`, if anything. */
export function findParameterProblem(parameters: Parameters): string | undefined {
  const form = 'such as { radix: { default: 4, values: [2, 4, 8] } }';
  if (typeof parameters !== 'object' || parameters === null || Array.isArray(parameters)) {
    return `parameters must be an object ${form}`;
  }
  for (const [name, parameter] of Object.entries(parameters)) {
    if (!/^[a-z]\w*$/i.test(name)) return `parameter "${name}" must be named like a variable`;
    const { default: usual, values = [], min = 0 } = parameter ?? {};
    if (!Array.isArray(values) || ![usual, min, ...values].every(Number.isSafeInteger)) {
      return `parameter ${name} must have whole numbers, ${form}`;
    }
    if (Math.min(...valuesToTry(parameter)) < leastValue(parameter)) {
      return `parameter ${name} has a value below its min`;
    }
  }
  return undefined;
}
