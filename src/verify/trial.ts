import type { Algorithm } from '../ucg/algorithm.js';
import { DEFAULT_SOCKETS } from '../ucg/cluster.js';
import { COLLECTIVE_TRAITS, type Collective } from '../ucg/collectives.js';
import { parameterValues, type ParameterValues } from '../ucg/parameters.js';
import { degreeSettings, type DegreeName } from '../ucg/tuning.js';
import { counted } from '../ucs/plural.js';
import { callsOf, USUAL_ELEMENT_SIZE, type Arguments, type Case } from './case.js';
import { placementOf, type Site } from './layouts.js';
import { shortList } from './words.js';

export const DEGREE_NAMES = Object.keys(degreeSettings) as DegreeName[];
/** The numbers in `tuning` that a user's settings can change. */
export const TUNING_NAMES = [...DEGREE_NAMES, 'scattervMinBatch', 'scattervMaxBatch'] as const;
export type TuningName = (typeof TUNING_NAMES)[number];

/** A case in the form that flags can spell. */
export interface Trial extends Site, Arguments {
  readonly ranks: number;
  /** For all the degrees. */
  readonly degree?: number | 'default';
  /** Single degrees, which outrank `degree`, and the bounds on scatterv's batches. */
  readonly tuning?: { readonly [Name in TuningName]?: number };
  /** The algorithm's own, where they differ from their defaults. */
  readonly parameters?: ParameterValues;
}

/** What a replay assumes where its flags are silent. */
export const SIMPLEST = {
  layout: 'even',
  nodes: 1,
  sockets: DEFAULT_SOCKETS,
  count: 1,
  pairs: 'rotated',
  displs: 'packed',
  root: 0,
  inPlace: false,
  elementSize: USUAL_ELEMENT_SIZE,
  degree: 'default',
} as const satisfies Partial<Trial>;

const VALUED_FLAGS = [
  'ranks',
  'layout',
  'nodes',
  'sockets',
  'binding',
  'count',
  'counts',
  'pairs',
  'displs',
  'root',
  'elementSize',
  'degree',
] as const;

export function caseOf(
  algorithm: Algorithm,
  trial: Trial,
  placement = placementOf(trial, trial.ranks),
): Case {
  const { degree = 'default' } = trial;
  const all = degree === 'default' ? [] : DEGREE_NAMES.map((name) => [name, degree]);
  const degrees = { ...Object.fromEntries(all), ...trial.tuning };
  return { ...trial, placement, degrees, parameters: parameterValues(algorithm, trial.parameters) };
}

/** The flags of `ucg verify --replay` for this trial. */
export function flagsOf(trial: Partial<Trial>): string[] {
  const simplest: Partial<Trial> = SIMPLEST;
  const flags: string[] = [];
  for (const name of VALUED_FLAGS) {
    if (trial[name] === undefined || trial[name] === simplest[name]) continue;
    flags.push(name === 'elementSize' ? '--element-size' : `--${name}`, String(trial[name]));
  }
  for (const each of Object.entries(trial.tuning ?? {})) flags.push('--tuning', each.join('='));
  for (const each of Object.entries(trial.parameters ?? {})) flags.push('--param', each.join('='));
  if (trial.inPlace) flags.push('--in-place');
  if (trial.commutative) flags.push('--commutative');
  return flags;
}

/** For example `3 ranks, count 4`. */
export function describeTrial(collective: Collective, trial: Trial): string {
  const { ranks, count, counts, pairs, displs, root, inPlace, elementSize, degree } = {
    ...SIMPLEST,
    ...Object.fromEntries(Object.entries(trial).filter(([, value]) => value !== undefined)),
  } as Required<Trial>;
  const starts = Array.from(callsOf(collective, ranks, trial)(root).blocks?.displs ?? []);
  const places = displs === 'own' ? 'that differ from rank to rank' : `[${shortList(starts)}]`;
  return [
    counted(ranks, 'rank') + describeSite(trial),
    collective !== 'barrier' && (counts ? `counts [${shortList(counts)}]` : `count ${count}`),
    counts && pairs !== SIMPLEST.pairs && `pairs ${pairs}`,
    elementSize !== SIMPLEST.elementSize && `${elementSize}-byte elements`,
    starts.length > 0 && displs !== SIMPLEST.displs && `displs ${places}`,
    COLLECTIVE_TRAITS[collective].rooted && `root ${root}`,
    inPlace && 'in place',
    trial.commutative && 'commutative',
    degree !== SIMPLEST.degree && `degree ${degree}`,
    ...Object.entries({ ...trial.tuning, ...trial.parameters }).map((each) => each.join(' ')),
  ]
    .filter(Boolean)
    .join(', ');
}

function describeSite(trial: Trial): string {
  const { nodes, sockets, binding, ranks } = trial;
  const { node, socket } = placementOf(trial, ranks);
  const onNodes = nodes > 1 ? ` on nodes [${shortList(node)}]` : '';
  if (socket === undefined) return `${onNodes}, unbound`;
  if (binding) return `${onNodes}, sockets [${shortList(socket.map((each) => each ?? 'none'))}]`;
  return sockets === SIMPLEST.sockets
    ? onNodes
    : `${onNodes}, ${counted(sockets, 'socket')} a node`;
}
