import type { Contexts } from '../collectives.js';
import { blockRow } from '../patterns/block-row.js';
import { hypercube } from '../patterns/hypercube.js';
import type { Region } from '../region.js';
import { copy, phase, recv, reduce, send, type Steps, type Transfer } from '../steps.js';
import { linearScatter } from './linear.js';
import { ringReduceScatter } from './ring.js';

type Context = Contexts['reducescatter'];

/** Rank 0, which holds the whole result, sends each rank its block. */
export function* dealFromFirst(context: Context): Steps {
  const { group, block, result } = context;
  if (group.rank === 0) yield copy(block(0), result);
  yield* linearScatter({ ...context, root: 0, data: result }, false);
}

/** Each block goes once around the ring and ends, complete, on its own rank. */
export function* ringToOwners({ group, block, result, scratch }: Context): Steps {
  yield* ringReduceScatter(group, (index) => block(index - 1), scratch);
  yield copy(block(group.rank), result);
}

export interface SlotHalving {
  /** The nearest partner first keeps rank order. The farthest first leaves each slot at home. */
  readonly nearestFirst: boolean;
  readonly sendsEmpty: boolean;
}

/**
 * Folds the group onto a hypercube, whose corners then halve the data among them. A corner's slot is
 * the blocks of the one or two ranks that it stands for.
 */
export function* halveSlots(context: Context, { nearestFirst, sendsEmpty }: SlotHalving): Steps {
  const { group, data, block, result, scratch } = context;
  const { size, corner, twin, sitsOut, partner, rankAt } = hypercube(group, 'odd');
  const firstRankOf = (slot: number): number => slot + Math.min(slot, group.size - size);
  const { span } = blockRow(context);
  const slots = (from: number, count: number): Region =>
    span(firstRankOf(from), firstRankOf(from + count));
  const sent = (transfers: (Transfer & { region: Region })[]): Transfer[] =>
    transfers.filter(({ region }) => sendsEmpty || region.count > 0);
  const room = scratch(sitsOut ? 0 : data.count);

  if (twin !== undefined) {
    yield phase('Surplus ranks hand their data to a neighbor, which leaves a power of two.');
    yield sitsOut ? send(twin, data) : recv(twin, room);
    if (!sitsOut) yield reduce(room, data);
  }

  yield phase('Halving: each rank gives half of its blocks away and reduces the other half.');
  // The slot that this corner ends with is also the corner that ends with this one's slot.
  let slot = 0;
  for (let half = size / 2; half >= 1; half /= 2) {
    const distance = nearestFirst ? size / 2 / half : half;
    const isUpper = (corner & distance) !== 0;
    if (isUpper) slot += half;
    if (sitsOut) continue;
    const [kept, given] = [slots(slot, half), slots(slot ^ half, half)];
    const incoming = room.slice(0, kept.count);
    yield sent([send(partner(distance), given), recv(partner(distance), incoming)]);
    yield isUpper ? reduce(incoming, kept) : reduce(kept, incoming, kept);
  }

  yield phase('Each finished block goes to its owner.');
  const owners = sitsOut ? [] : new Set([firstRankOf(slot), firstRankOf(slot + 1) - 1]);
  const sends = [...owners]
    .filter((rank) => rank !== group.rank)
    .map((rank) => send(rank, block(rank)));
  const holder = rankAt(slot);
  yield sent(holder === group.rank ? sends : [...sends, recv(holder, result)]);
  if (holder === group.rank) yield copy(block(holder), result);
}
