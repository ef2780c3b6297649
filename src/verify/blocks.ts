import { blockLayout, type BlockLayout } from '../ucg/call.js';
import { Dice, scramble } from './dice.js';

/** How blocks lie in a buffer. With `own`, each rank has them in another of these ways. */
export const DISPLACEMENTS = [
  'packed',
  'gaps',
  'reversed',
  'shuffled',
  'shifted',
  'scrambled',
  'own',
] as const;
export type Displacements = (typeof DISPLACEMENTS)[number];

const OWN: readonly Displacements[] = ['packed', 'scrambled', 'reversed', 'gaps', 'scrambled'];

/** How one count for each rank gives an alltoallv its count for each pair. */
export const PAIRINGS = ['rotated', 'sender', 'receiver', 'scattered'] as const;
export type Pairing = (typeof PAIRINGS)[number];

function orderOf(counts: readonly number[], displs: Displacements, seed: number): number[] {
  if (displs === 'scrambled') return new Dice(scramble(seed, ...counts)).order(counts.length);
  const order = counts.map((_, rank) => rank);
  if (displs === 'shuffled') return order.sort((a, b) => (b % 2) - (a % 2));
  return displs === 'reversed' ? order.reverse() : order;
}

/** @param rank whose buffer it is, which matters only to `own` */
export function arrange(counts: readonly number[], kind: Displacements, rank = 0): BlockLayout {
  const displs = kind === 'own' ? OWN[rank % OWN.length] : kind;
  if (displs === 'packed') return blockLayout(counts);
  const starts = counts.map(() => 0);
  let offset = displs === 'gaps' || displs === 'shifted' ? 1 : 0;
  orderOf(counts, displs, kind === 'own' ? rank : 0).forEach((block, position) => {
    // An empty block's displacement may point anywhere.
    if (displs !== 'scrambled' || counts[block] > 0) starts[block] = offset;
    const gap = displs === 'gaps' || (displs === 'shuffled' && position % 2 === 1);
    offset += counts[block] + Number(gap);
  });
  return blockLayout(counts, starts);
}

/** In place, two ranks must send each other the same amount; otherwise they mostly do not. */
export function countBetween(
  counts: readonly number[],
  pairs: Pairing,
  inPlace: boolean,
): (from: number, to: number) => number {
  const indexOf = {
    rotated: (from: number, to: number) => (inPlace ? 1 : 2) * from + to,
    sender: (from: number) => from,
    receiver: (_: number, to: number) => to,
    scattered: scramble,
  }[pairs];
  return (from, to) =>
    counts[(inPlace && to < from ? indexOf(to, from) : indexOf(from, to)) % counts.length];
}
