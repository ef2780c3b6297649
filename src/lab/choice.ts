import type { Candidate } from '../ucg/selection/selector.js';
import type { Degrees } from '../ucg/tuning.js';

/** An algorithm, with the settings that shape its steps. */
export type Choice = Pick<Candidate, 'algorithm' | 'tuning'>;

/** A choice as results give it: plain data. */
export interface ChoiceSummary {
  /** The id. */
  readonly algorithm: number;
  readonly name: string;
  /** Every degree that the algorithm reads. */
  readonly degrees: Degrees;
}

export function summarise({ algorithm, tuning }: Choice): ChoiceSummary {
  const degrees = Object.fromEntries(algorithm.degrees.map((name) => [name, tuning[name]]));
  return { algorithm: algorithm.id, name: algorithm.name, degrees };
}

/** The same for two choices only if they take the same steps. */
export function keyOf({ algorithm, tuning }: Choice): string {
  const degrees = algorithm.degrees.map((name) => tuning[name]);
  return [algorithm.id, ...degrees, tuning.scattervMinBatch, tuning.scattervMaxBatch].join(' ');
}

/** Such as `7 node-knomial (4, 2, 8, 8)`, with the degrees in the algorithm's own order. */
export function labelOf({ algorithm, name, degrees }: ChoiceSummary): string {
  const values = Object.values(degrees);
  return `${algorithm} ${name}${values.length > 0 ? ` (${values.join(', ')})` : ''}`;
}
