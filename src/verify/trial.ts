import type { Algorithm } from '../ucg/algorithm.js';
import { DEFAULT_SOCKETS } from '../ucg/cluster.js';
import { COLLECTIVE_TRAITS, type Collective } from '../ucg/collectives.js';
import { counted } from '../ucs/plural.js';
import { callsOf, type Arguments, type Case } from './case.js';
import { placementOf, type Site } from './layouts.js';
import { shortList } from './words.js';

/** A case in the form that flags can spell. */
export interface Trial extends Site, Arguments {
  readonly ranks: number;
  /** For all the degrees that the algorithm reads. */
  readonly degree?: number | 'default';
}

/** What a replay assumes where its flags are silent. */
export const SIMPLEST = {
  layout: 'even',
  nodes: 1,
  sockets: DEFAULT_SOCKETS,
  count: 1,
  displs: 'packed',
  root: 0,
  inPlace: false,
  degree: 'default',
} as const satisfies Partial<Trial>;

const VALUED_FLAGS = [
  'ranks',
  'layout',
  'nodes',
  'sockets',
  'count',
  'counts',
  'displs',
  'root',
  'degree',
] as const;

export function caseOf(algorithm: Algorithm, trial: Trial): Case {
  const { degree = 'default' } = trial;
  const names = degree === 'default' ? [] : algorithm.degrees;
  const degrees = Object.fromEntries(names.map((name) => [name, degree]));
  return { ...trial, placement: placementOf(trial, trial.ranks), degrees };
}

/** The flags of `ucg verify --replay` for this trial. */
export function flagsOf(trial: Trial): string[] {
  const simplest: Partial<Trial> = SIMPLEST;
  const flags = VALUED_FLAGS.filter(
    (name) => trial[name] !== undefined && trial[name] !== simplest[name],
  ).flatMap((name) => [`--${name}`, String(trial[name])]);
  return trial.inPlace ? [...flags, '--in-place'] : flags;
}

/** For example `3 ranks, count 4`. */
export function describeTrial(collective: Collective, trial: Trial): string {
  const { ranks, count, counts, displs = 'packed', root = 0, inPlace, degree = 'default' } = trial;
  const starts = Array.from(callsOf(collective, ranks, trial)(root).blocks?.displs ?? []);
  return [
    counted(ranks, 'rank') + describeSite(trial),
    collective !== 'barrier' && (counts ? `counts [${shortList(counts)}]` : `count ${count}`),
    starts.length > 0 && displs !== 'packed' && `displs [${shortList(starts)}]`,
    COLLECTIVE_TRAITS[collective].rooted && `root ${root}`,
    inPlace && 'in place',
    degree !== 'default' && `degree ${degree}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function describeSite(trial: Trial): string {
  const { layout, nodes, sockets, ranks } = trial;
  const onNodes = nodes > 1 ? ` on nodes [${shortList(placementOf(trial, ranks).node)}]` : '';
  if (layout === 'unbound') return `${onNodes}, unbound`;
  return sockets === SIMPLEST.sockets
    ? onNodes
    : `${onNodes}, ${counted(sockets, 'socket')} a node`;
}
