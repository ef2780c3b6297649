import { libraryOf } from '../ucg/library.js';
import { parameterValues, type ParameterValues } from '../ucg/parameters.js';
import type { Choice, Degrees } from '../ucg/tuning.js';

export type { Choice };

/** A choice as results give it: plain data. */
export interface ChoiceSummary {
  /** The id. */
  readonly algorithm: number;
  readonly name: string;
  /** Every degree that the algorithm reads. */
  readonly degrees: Degrees;
  /** All its own parameters, if it has any. */
  readonly parameters?: ParameterValues;
}

export function summarise({ algorithm, tuning }: Choice): ChoiceSummary {
  const degrees = Object.fromEntries(algorithm.degrees.map((name) => [name, tuning[name]]));
  const parameters = parameterValues(algorithm, tuning.parameters);
  const summary = { algorithm: algorithm.id, name: algorithm.name, degrees };
  return Object.keys(parameters).length > 0 ? { ...summary, parameters } : summary;
}

/** The same for two choices only if they take the same steps. */
export function keyOf({ algorithm, tuning }: Choice): string {
  return [
    libraryOf(algorithm),
    algorithm.id,
    ...algorithm.degrees.map((name) => tuning[name]),
    ...Object.values(parameterValues(algorithm, tuning.parameters)),
    tuning.scattervMinBatch,
    tuning.scattervMaxBatch,
    ...Object.values(tuning.inner ?? {}).map((inner) => `(${keyOf(inner)})`),
  ].join(' ');
}

/**
 * Such as `7 node-knomial (4, 2, 8, 8)`, with the degrees in the algorithm's own order, or
 * `53 ompi-pipeline (segmentBytes=8192)`.
 */
export function labelOf({ algorithm, name, degrees, parameters = {} }: ChoiceSummary): string {
  const values = [
    ...Object.values(degrees),
    ...Object.entries(parameters).map(([key, value]) => `${key}=${value}`),
  ];
  return `${algorithm} ${name}${values.length > 0 ? ` (${values.join(', ')})` : ''}`;
}
