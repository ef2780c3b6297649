// The invocations of the collectives in which each rank has a block. A call whose blocks are all
// alike, such as gather, is its vector form with the counts filled in.
import { blockLayout } from '../ucg/call.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { reductionFor } from '../ucg/data/operations.js';
import type { Group } from '../ucg/group.js';
import { UsageError } from '../ucs/errors.js';
import {
  checkBlocks,
  checkBuffer,
  checkOptions,
  IN_PLACE,
  lengthOf,
  perRank,
  typeOf,
  type BlockOptions,
  type Side,
} from './arguments.js';
import {
  assemble,
  itemsIn,
  rootOf,
  type Parts,
  type ReduceOptions,
  type RootOptions,
} from './invocations.js';

/** In elements. In place, the two that describe the receive buffer are enough. */
export interface AlltoallvOptions {
  readonly sendcounts?: ArrayLike<number>;
  readonly sdispls?: ArrayLike<number>;
  readonly recvcounts: ArrayLike<number>;
  readonly rdispls?: ArrayLike<number>;
}

const OPTIONS = {
  blocks: ['counts', 'displs'],
  rootedBlocks: ['counts', 'displs', 'root'],
  bothSides: ['sendcounts', 'sdispls', 'recvcounts', 'rdispls'],
  countsAndOp: ['counts', 'op'],
};

/** Marks a call that took no counts, so that every rank knows all its blocks to be alike. */
function regular(invocation: Invocation): Invocation {
  return { ...invocation, call: { ...invocation.call, regular: true } };
}

/** The buffers of a rank that ends up with every rank's block. */
function gathering(
  group: Group,
  send: unknown,
  recv: unknown,
  options: BlockOptions,
  root = 0,
): Parts {
  const blocks = checkBlocks(options, group.size, 'receive');
  const type = typeOf(recv, 'receive');
  const count = blocks.counts[group.rank];
  const inPlace = send === IN_PLACE;
  const input = inPlace ? undefined : checkBuffer(send, 'send', type, count);
  const output = checkBuffer(recv, 'receive', type, blocks.extent);
  return { type, count, input, output, root, inPlace, blocks };
}

/** A rank other than the root has only its own block: all of its buffer, unless it has counts. */
function ownBlock(group: Group, buffer: unknown, side: Side, { counts }: BlockOptions): Parts {
  const type = typeOf(buffer, side);
  const count = counts?.length
    ? perRank('counts', counts, group.size)[group.rank]
    : lengthOf(buffer, side);
  const checked = checkBuffer(buffer, side, type, count);
  return side === 'send' ? { type, count, input: checked } : { type, count, output: checked };
}

/** The counts that cut a buffer into one equal block for each rank. */
function equalShares({ size }: Group, buffer: unknown, side: Side, remedy: string): number[] {
  const length = lengthOf(buffer, side);
  if (length % size === 0) return new Array<number>(size).fill(length / size);
  const problem = `the ${side} buffer's ${length} elements do not divide among ${size} ranks`;
  throw new UsageError(`${problem}; ${remedy}`);
}

/** Counts that were silently ignored would put the data in the wrong places. */
function refuseOptions(options: unknown, vectorCall: string): void {
  if (Object.keys(options ?? {}).length === 0) return;
  throw new UsageError(`it takes no options; for blocks of different sizes, use ${vectorCall}`);
}

function gatheredCounts(group: Group, send: unknown, recv: unknown, vectorCall: string): number[] {
  if (send === IN_PLACE) return equalShares(group, recv, 'receive', `use ${vectorCall}`);
  return new Array<number>(group.size).fill(lengthOf(send, 'send'));
}

export function allgatherv(
  group: Group,
  send: unknown,
  recv: unknown,
  options: BlockOptions,
): Invocation {
  checkOptions(options, OPTIONS.blocks);
  return assemble('allgatherv', gathering(group, send, recv, options));
}

export function allgather(
  group: Group,
  send: unknown,
  recv: unknown,
  options?: unknown,
): Invocation {
  refuseOptions(options, 'allgatherv');
  const counts = gatheredCounts(group, send, recv, 'allgatherv');
  return regular(allgatherv(group, send, recv, { counts }));
}

export function gatherv(
  group: Group,
  send: unknown,
  recv: unknown,
  options: BlockOptions & RootOptions,
): Invocation {
  const root = rootOf(options, group, OPTIONS.rootedBlocks);
  if (group.rank === root) return assemble('gatherv', gathering(group, send, recv, options, root));
  return assemble('gatherv', { ...ownBlock(group, send, 'send', options), root });
}

export function gather(
  group: Group,
  send: unknown,
  recv: unknown,
  options: RootOptions,
): Invocation {
  const root = rootOf(options, group);
  const counts = group.rank === root ? gatheredCounts(group, send, recv, 'gatherv') : undefined;
  return regular(gatherv(group, send, recv, { counts, root }));
}

export function scatterv(
  group: Group,
  send: unknown,
  recv: unknown,
  options: BlockOptions & RootOptions,
): Invocation {
  const root = rootOf(options, group, OPTIONS.rootedBlocks);
  if (group.rank !== root) {
    return assemble('scatterv', { ...ownBlock(group, recv, 'receive', options), root });
  }
  const blocks = checkBlocks(options, group.size, 'send');
  const type = typeOf(send, 'send');
  const count = blocks.counts[root];
  const inPlace = recv === IN_PLACE;
  const input = checkBuffer(send, 'send', type, blocks.extent);
  const output = inPlace ? undefined : checkBuffer(recv, 'receive', type, count);
  return assemble('scatterv', { type, count, input, output, root, inPlace, blocks });
}

export function scatter(
  group: Group,
  send: unknown,
  recv: unknown,
  options: RootOptions,
): Invocation {
  const root = rootOf(options, group);
  const counts = group.rank === root ? equalShares(group, send, 'send', 'use scatterv') : undefined;
  return regular(scatterv(group, send, recv, { counts, root }));
}

export function alltoallv(
  { rank, size }: Group,
  send: unknown,
  recv: unknown,
  options: Partial<AlltoallvOptions>,
): Invocation {
  checkOptions(options, OPTIONS.bothSides);
  const { sendcounts, sdispls, recvcounts, rdispls } = options;
  const type = typeOf(recv, 'receive');
  const blocks = checkBlocks(
    { counts: recvcounts, displs: rdispls },
    size,
    'receive',
    'recvcounts',
    'rdispls',
  );
  const count = blocks.counts[rank];
  const output = checkBuffer(recv, 'receive', type, blocks.extent);
  if (send === IN_PLACE)
    return assemble('alltoallv', { type, count, output, blocks, inPlace: true });

  const sendBlocks = checkBlocks(
    { counts: sendcounts, displs: sdispls },
    size,
    'send',
    'sendcounts',
    'sdispls',
  );
  if (sendBlocks.counts[rank] !== count) {
    const both = `sendcounts[${rank}] is ${sendBlocks.counts[rank]} and recvcounts[${rank}] is ${count}`;
    throw new UsageError(`${both}, yet both are what this rank sends to itself`);
  }
  const input = checkBuffer(send, 'send', type, sendBlocks.extent);
  return assemble('alltoallv', { type, count, input, output, blocks, sendBlocks });
}

export function alltoall(
  group: Group,
  send: unknown,
  recv: unknown,
  options?: unknown,
): Invocation {
  refuseOptions(options, 'alltoallv');
  const counts = equalShares(group, ...dataBuffer(send, recv), 'use alltoallv');
  return regular(alltoallv(group, send, recv, { sendcounts: counts, recvcounts: counts }));
}

/** The buffer that a rank's data starts in. */
function dataBuffer(send: unknown, recv: unknown): [buffer: unknown, side: Side] {
  return send === IN_PLACE ? [recv, 'receive'] : [send, 'send'];
}

export function reduceScatter(
  group: Group,
  send: unknown,
  recv: unknown,
  options: ReduceOptions & Pick<BlockOptions, 'counts'>,
): Invocation {
  checkOptions(options, OPTIONS.countsAndOp);
  const data = dataBuffer(send, recv);
  const type = typeOf(...data);
  const reduction = reductionFor(options.op ?? 'sum', type);
  const counts = perRank(
    'counts',
    options.counts ?? equalShares(group, ...data, 'give counts'),
    group.size,
  );
  const blocks = blockLayout(counts.map((elements) => itemsIn(elements, reduction.width)));
  const [count, total] = [counts[group.rank], blocks.total * reduction.width];
  const inPlace = send === IN_PLACE;
  const input = inPlace ? undefined : checkBuffer(send, 'send', type, total);
  const output = checkBuffer(recv, 'receive', type, inPlace ? total : count);
  return assemble('reducescatter', { type, count, input, output, inPlace, reduction, blocks });
}
