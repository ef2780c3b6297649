import { describeAlgorithm, unmetRequirement, type Algorithm } from '../ucg/algorithm.js';
import { blockLayout, type BlockLayout, type Call } from '../ucg/call.js';
import { COLLECTIVE_TRAITS, type Collective } from '../ucg/collectives.js';
import type { Requirement } from '../ucg/requirements.js';
import { situationOf } from '../ucg/selection/selector.js';
import type { Layout, Placement } from '../ucg/topology.js';
import type { Degrees } from '../ucg/tuning.js';
import { messageOf, UsageError } from '../ucs/errors.js';

/** How blocks lie in a buffer. `shuffled` is out of order, with a gap after every second one. */
export const DISPLACEMENTS = ['packed', 'gaps', 'reversed', 'shuffled'] as const;
export type Displacements = (typeof DISPLACEMENTS)[number];

/** The arguments of one collective call, on all ranks. */
export interface Arguments {
  /** The elements of the data, or of every block of a vector collective. 1 by default. */
  readonly count?: number;
  /** A vector collective's count for each rank. In alltoallv each rank has them rotated. */
  readonly counts?: readonly number[];
  readonly displs?: Displacements;
  readonly root?: number;
  readonly inPlace?: boolean;
}

export interface Case extends Arguments {
  readonly placement: Placement;
  /** The degrees that differ from their defaults. */
  readonly degrees?: Degrees;
}

const ELEMENT_SIZE = 4;

export function takesDisplacements(collective: Collective): boolean {
  return COLLECTIVE_TRAITS[collective].vector && collective !== 'reducescatter';
}

function arrange(counts: readonly number[], displs: Displacements): BlockLayout {
  if (displs === 'packed') return blockLayout(counts);
  const order = counts.map((_, rank) => rank);
  if (displs === 'reversed') order.reverse();
  if (displs === 'shuffled') order.sort((a, b) => (b % 2) - (a % 2));
  const starts = counts.map(() => 0);
  let offset = displs === 'gaps' ? 1 : 0;
  order.forEach((rank, position) => {
    starts[rank] = offset;
    offset += counts[rank] + { gaps: 1, reversed: 0, shuffled: position % 2 }[displs];
  });
  return blockLayout(counts, starts);
}

/** Gives each rank's call. */
export function callsOf(
  collective: Collective,
  ranks: number,
  { count = 1, counts = Array(ranks).fill(count), displs = 'packed', ...rest }: Arguments,
): (rank: number) => Call {
  const { root = 0, inPlace = false } = rest;
  const { vector, rooted } = COLLECTIVE_TRAITS[collective];
  const call = (
    count: number,
    knowsAll = true,
    blocks?: BlockLayout,
    sent?: BlockLayout,
  ): Call => ({
    collective,
    count,
    elementSize: ELEMENT_SIZE,
    root,
    commutative: true,
    inPlace: inPlace && knowsAll,
    blocks: knowsAll ? blocks : undefined,
    sendBlocks: sent,
  });
  if (collective === 'barrier') return () => call(0);
  if (!vector) return (rank) => call(count, !rooted || rank === root);
  if (collective !== 'alltoallv') {
    const blocks = arrange(counts, takesDisplacements(collective) ? displs : 'packed');
    return (rank) => call(counts[rank], !rooted || rank === root, blocks);
  }
  // In place, two ranks must send each other the same amount; otherwise they should not.
  const between = (from: number, to: number): number =>
    counts[((inPlace ? 1 : 2) * from + to) % ranks];
  return (rank) => {
    const received = counts.map((_, peer) => between(peer, rank));
    const sent = counts.map((_, peer) => between(rank, peer));
    const sendBlocks = inPlace ? undefined : arrange(sent, displs);
    return call(received[rank], true, arrange(received, displs), sendBlocks);
  };
}

/** The requirement that keeps an algorithm from a call, with this kind of operation. */
export function obstacle(
  algorithm: Algorithm,
  call: Call,
  layout: Layout,
  commutative = true,
): Requirement | undefined {
  const situation = situationOf({ ...call, commutative }, layout);
  try {
    return unmetRequirement(algorithm, situation);
  } catch (cause) {
    const problem = `a requirement of ${describeAlgorithm(algorithm)} throws: ${messageOf(cause)}`;
    throw new UsageError(`${problem}; it gets ${Object.keys(situation).join(', ')}`, { cause });
  }
}
