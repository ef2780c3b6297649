import { describeAlgorithm, unmetRequirement, type Algorithm } from '../ucg/algorithm.js';
import type { BlockLayout, Call } from '../ucg/call.js';
import { COLLECTIVE_TRAITS, type Collective } from '../ucg/collectives.js';
import type { ParameterValues } from '../ucg/parameters.js';
import type { Surroundings } from '../ucg/program.js';
import type { Requirement, Situation } from '../ucg/requirements.js';
import { situationOf } from '../ucg/selection/selector.js';
import { Topology, type Placement } from '../ucg/topology.js';
import { readTuning, type Tuning } from '../ucg/tuning.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { arrange, countBetween, type Displacements, type Pairing } from './blocks.js';

/** The arguments of one collective call, on all ranks. */
export interface Arguments {
  /** The elements of the data, or of every block of a vector collective. 1 by default. */
  readonly count?: number;
  /** A vector collective's count for each rank. */
  readonly counts?: readonly number[];
  /** How an alltoallv's `counts` give one for each pair of ranks. */
  readonly pairs?: Pairing;
  readonly displs?: Displacements;
  readonly root?: number;
  readonly inPlace?: boolean;
  readonly elementSize?: number;
  /** Left out, the operation commutes only if the algorithm requires it to. */
  readonly commutative?: boolean;
}

export interface Case extends Arguments {
  readonly placement: Placement;
  /** The degrees, and other settings, that differ from their defaults. */
  readonly degrees?: Partial<Tuning>;
  readonly parameters?: ParameterValues;
}

/** A case in the form that the ranks' programs take. */
export interface Stage extends Surroundings {
  readonly callOf: (rank: number) => Call;
  readonly commutative: boolean;
  readonly situation: Situation;
  /** The requirement that keeps the algorithm from this case. */
  readonly obstacle: Requirement | undefined;
}

export const USUAL_ELEMENT_SIZE = 4;
const DEFAULT_TUNING = readTuning({});

export function takesDisplacements(collective: Collective): boolean {
  return COLLECTIVE_TRAITS[collective].vector && collective !== 'reducescatter';
}

/** Gives each rank's call. */
export function callsOf(
  collective: Collective,
  ranks: number,
  given: Arguments,
): (rank: number) => Call {
  const { count = 1, root = 0, inPlace = false, commutative = true, pairs = 'rotated' } = given;
  const { elementSize = USUAL_ELEMENT_SIZE } = given;
  const { vector, rooted } = COLLECTIVE_TRAITS[collective];
  const displs = (takesDisplacements(collective) && given.displs) || 'packed';
  const regular = vector && given.counts === undefined && displs === 'packed';
  const knowsAll = (rank: number): boolean => !rooted || rank === root;
  const call = (rank: number, count: number, blocks?: BlockLayout, sent?: BlockLayout): Call => ({
    collective,
    count,
    elementSize,
    root,
    commutative,
    inPlace: inPlace && knowsAll(rank),
    regular,
    blocks,
    sendBlocks: sent,
  });
  if (!vector) return (rank) => call(rank, collective === 'barrier' ? 0 : count);

  const { counts = Array<number>(ranks).fill(count) } = given;
  if (collective !== 'alltoallv') {
    const common = displs === 'own' ? undefined : arrange(counts, displs);
    const blocksAt = (rank: number): BlockLayout => common ?? arrange(counts, displs, rank);
    return (rank) => call(rank, counts[rank], knowsAll(rank) ? blocksAt(rank) : undefined);
  }
  const between = countBetween(counts, pairs, inPlace);
  return (rank) => {
    const received = counts.map((_, peer) => between(peer, rank));
    const sent = counts.map((_, peer) => between(rank, peer));
    const sendBlocks = inPlace ? undefined : arrange(sent, displs, rank + 1);
    return call(rank, received[rank], arrange(received, displs, rank), sendBlocks);
  };
}

export function stage(
  algorithm: Algorithm,
  given: Case,
  topology = new Topology(given.placement),
): Stage {
  const { collective } = algorithm;
  const { layout } = topology;
  const parameters = given.parameters ?? given.degrees?.parameters;
  const tuning = { ...DEFAULT_TUNING, ...given.degrees, parameters };
  const withOperation = (commutative: boolean): Stage => {
    const callOf = callsOf(collective, layout.ranks, { ...given, commutative });
    const situation = situationOf(callOf(0), layout);
    const obstacle = obstacleIn(algorithm, situation, parameters);
    return { topology, tuning, callOf, commutative, situation, obstacle };
  };
  if (!COLLECTIVE_TRAITS[collective].reduces) return withOperation(true);
  // Rank order is asked of every algorithm that could be chosen for a non-commutative operation.
  const staged = withOperation(given.commutative ?? false);
  return staged.obstacle && given.commutative === undefined ? withOperation(true) : staged;
}

export function obstacleIn(
  algorithm: Algorithm,
  situation: Situation,
  parameters: ParameterValues | undefined,
): Requirement | undefined {
  try {
    return unmetRequirement(algorithm, situation, parameters);
  } catch (cause) {
    const problem = `a requirement of ${describeAlgorithm(algorithm)} throws: ${messageOf(cause)}`;
    throw new UsageError(`${problem}; it gets ${Object.keys(situation).join(', ')}`, { cause });
  }
}
