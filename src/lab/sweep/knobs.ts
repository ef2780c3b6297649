// What can be varied in a choice: the algorithm's tree degrees and its own parameters.
import type { Algorithm } from '../../ucg/algorithm.js';
import type { Cluster } from '../../ucg/cluster.js';
import { libraryOf } from '../../ucg/library.js';
import { parameterValues, valuesToTry, type ParameterValues } from '../../ucg/parameters.js';
import type { PolicyChoice } from '../../ucg/selection/policy.js';
import { readTuning, type DegreeName, type Tuning } from '../../ucg/tuning.js';
import type { Choice } from '../choice.js';
import type { Setting } from './method.js';

export const DEFAULT_TUNING = readTuning({});

export interface SearchSpace {
  /** The values to try for each degree. */
  readonly degrees: readonly number[];
  /** Values that are given, and so not searched. */
  readonly parameters: ParameterValues;
}

/** Gives a tuning with each value of one degree or parameter. */
type Knob = (tuning: Tuning) => Tuning[];

/** From this many ranks, degrees are searched on smaller layouts. */
const MANY_RANKS = 1024;
const FEW = 4;

/**
 * The best degree inside a node hardly depends on the number of nodes, nor that between nodes on
 * the ranks of each. So a large layout tries those of two thin ones.
 */
export function standInsFor(setting: Setting): Setting[] {
  const { nodes, ppn } = setting;
  if (nodes * ppn < MANY_RANKS || Math.min(nodes, ppn) <= FEW) return [];
  return [
    { ...setting, nodes: FEW },
    { ...setting, ppn: FEW },
  ];
}

/** From the number of ranks in its tree up, every degree gives the same flat tree. */
function degreesWorthTrying(
  name: DegreeName,
  { nodes, ppn }: Cluster,
  all: readonly number[],
): number[] {
  const members = name.endsWith('Intra') ? ppn : name.endsWith('Inter') ? nodes : nodes * ppn;
  return all.filter((_, index) => index === 0 || all[index - 1] < members);
}

/** @param hints if there are any, only their degrees are tried */
export function knobsOf(
  algorithm: Algorithm,
  cluster: Cluster,
  space: SearchSpace,
  hints: readonly Tuning[] = [],
): Knob[] {
  const degrees = algorithm.degrees.map((name): Knob => {
    // A user's algorithm may put a degree to any use.
    const all = libraryOf(algorithm)
      ? degreesWorthTrying(name, cluster, space.degrees)
      : space.degrees;
    const values = hints.length > 0 ? hints.map((hint) => hint[name]) : all;
    return (tuning) => values.map((degree) => ({ ...tuning, [name]: degree }));
  });
  const parameters = Object.entries(algorithm.parameters ?? {})
    .filter(([name]) => !Object.hasOwn(space.parameters, name))
    .map(
      ([name, parameter]): Knob =>
        (tuning) =>
          valuesToTry(parameter).map((value) => ({
            ...tuning,
            parameters: { ...tuning.parameters, [name]: value },
          })),
    );
  return [...degrees, ...parameters];
}

/** The degrees and parameters that are not the default ones, as a rule gives them. */
export function changesIn({ algorithm, tuning }: Choice): Omit<PolicyChoice, 'algorithm'> {
  const degrees = algorithm.degrees
    .filter((name) => tuning[name] !== DEFAULT_TUNING[name])
    .map((name) => [name, tuning[name]]);
  const usual = parameterValues(algorithm);
  const parameters = Object.entries(parameterValues(algorithm, tuning.parameters)).filter(
    ([name, value]) => value !== usual[name],
  );
  return {
    ...(degrees.length > 0 && { degrees: Object.fromEntries(degrees) }),
    ...(parameters.length > 0 && { parameters: Object.fromEntries(parameters) }),
  };
}

/** Such as `bcastTree=8 segmentBytes=1024`. */
export function formatKnobs({ degrees, parameters }: Omit<PolicyChoice, 'algorithm'>): string {
  return Object.entries({ ...degrees, ...parameters })
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}
