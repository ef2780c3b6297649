// Turns the arguments of each collective call into an `Invocation`, or says what is wrong.
import type { BlockLayout, Call } from '../ucg/call.js';
import type { Collective } from '../ucg/collectives.js';
import { BYTE, type ElementType, type TypedArray } from '../ucg/data/element-types.js';
import { reductionFor, type Operation, type Reduction } from '../ucg/data/operations.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import type { Group } from '../ucg/group.js';
import { UsageError } from '../ucs/errors.js';
import {
  checkBlocks,
  checkBuffer,
  checkOptions,
  checkRank,
  IN_PLACE,
  perRank,
  typeOf,
  type BlockOptions,
  type Side,
} from './arguments.js';

export interface RootOptions {
  /** 0 by default. */
  readonly root?: number;
}

export interface ReduceOptions<Buffer extends TypedArray = TypedArray> {
  /** `'sum'` by default. */
  readonly op?: Operation<Buffer>;
}

const OPTIONS = {
  root: ['root'],
  op: ['op'],
  rootAndOp: ['root', 'op'],
  blocks: ['counts', 'displs'],
  rootedBlocks: ['counts', 'displs', 'root'],
};

interface Parts {
  readonly type: ElementType;
  /** In elements, even if the operation's items are wider. */
  readonly count: number;
  readonly input?: TypedArray;
  readonly output?: TypedArray;
  readonly root?: number;
  readonly inPlace?: boolean;
  readonly reduction?: Reduction;
  readonly blocks?: BlockLayout;
  readonly sendBlocks?: BlockLayout;
}

export function assemble(collective: Collective, parts: Parts): Invocation {
  const { type, input, output, root = 0, inPlace = false, reduction, blocks, sendBlocks } = parts;
  const width = reduction?.width ?? 1;
  if (parts.count % width !== 0) {
    throw new UsageError(`${parts.count} elements are not whole items of the op's width, ${width}`);
  }
  const call: Call = {
    collective,
    count: parts.count / width,
    elementSize: type.size * width,
    root,
    commutative: reduction?.commutative ?? true,
    inPlace,
    blocks,
    sendBlocks,
  };
  return { call, type, input, output, reduction };
}

function rootOf({ root = 0 }: RootOptions, { size }: Group): number {
  checkRank('root', root, size);
  return root;
}

function lengthOf(buffer: unknown): number {
  return (buffer as TypedArray).length;
}

/** The buffers of a rank that contributes to a reduction and gets a result of the same length. */
function reducing(send: unknown, recv: unknown, op: Operation = 'sum', root = 0): Parts {
  const inPlace = send === IN_PLACE || send === recv;
  const type = inPlace ? typeOf(recv, 'receive') : typeOf(send, 'send');
  const count = lengthOf(inPlace ? recv : send);
  const input = inPlace ? undefined : (send as TypedArray);
  const output = checkBuffer(recv, 'receive', type, count);
  return { type, count, input, output, root, inPlace, reduction: reductionFor(op, type) };
}

export function allreduce(send: unknown, recv: unknown, options: ReduceOptions): Invocation {
  checkOptions(options, OPTIONS.op);
  return assemble('allreduce', reducing(send, recv, options.op));
}

export function reduce(
  group: Group,
  send: unknown,
  recv: unknown,
  options: ReduceOptions & RootOptions,
): Invocation {
  checkOptions(options, OPTIONS.rootAndOp);
  const root = rootOf(options, group);
  if (group.rank === root) return assemble('reduce', reducing(send, recv, options.op, root));
  const type = typeOf(send, 'send');
  const count = lengthOf(send);
  const input = checkBuffer(send, 'send', type, count);
  const reduction = reductionFor(options.op ?? 'sum', type);
  return assemble('reduce', { type, count, input, root, reduction });
}

export function bcast(group: Group, buffer: unknown, options: RootOptions): Invocation {
  checkOptions(options, OPTIONS.root);
  const root = rootOf(options, group);
  const side = group.rank === root ? 'send' : 'receive';
  const type = typeOf(buffer, side);
  const count = lengthOf(buffer);
  return assemble('bcast', { type, count, root, output: checkBuffer(buffer, side, type, count) });
}

export const BARRIER: Invocation = assemble('barrier', { type: BYTE, count: 0 });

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
  const count = counts ? perRank('counts', counts, group.size)[group.rank] : lengthOf(buffer);
  const checked = checkBuffer(buffer, side, type, count);
  return side === 'send' ? { type, count, input: checked } : { type, count, output: checked };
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

export function gatherv(
  group: Group,
  send: unknown,
  recv: unknown,
  options: BlockOptions & RootOptions,
): Invocation {
  checkOptions(options, OPTIONS.rootedBlocks);
  const root = rootOf(options, group);
  if (group.rank === root) return assemble('gatherv', gathering(group, send, recv, options, root));
  return assemble('gatherv', { ...ownBlock(group, send, 'send', options), root });
}

export function scatterv(
  group: Group,
  send: unknown,
  recv: unknown,
  options: BlockOptions & RootOptions,
): Invocation {
  checkOptions(options, OPTIONS.rootedBlocks);
  const root = rootOf(options, group);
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
