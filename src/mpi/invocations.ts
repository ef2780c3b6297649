// Turns the arguments of each collective call into an `Invocation`, or says what is wrong.
import type { BlockLayout, Call } from '../ucg/call.js';
import type { Collective } from '../ucg/collectives.js';
import { BYTE, type ElementType, type TypedArray } from '../ucg/data/element-types.js';
import { reductionFor, type Operation, type Reduction } from '../ucg/data/operations.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import type { Group } from '../ucg/group.js';
import { UsageError } from '../ucs/errors.js';
import { checkBuffer, checkOptions, checkRank, IN_PLACE, lengthOf, typeOf } from './arguments.js';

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
};

export interface Parts {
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

export function itemsIn(elements: number, width: number): number {
  if (elements % width === 0) return elements / width;
  throw new UsageError(`${elements} elements are not whole items of the op's width, ${width}`);
}

export function assemble(collective: Collective, parts: Parts): Invocation {
  const { type, input, output, root = 0, inPlace = false, reduction, blocks, sendBlocks } = parts;
  const width = reduction?.width ?? 1;
  const call: Call = {
    collective,
    count: itemsIn(parts.count, width),
    elementSize: type.size * width,
    root,
    commutative: reduction?.commutative ?? true,
    inPlace,
    blocks,
    sendBlocks,
  };
  return { call, type, input, output, reduction };
}

/** Also checks that there are only `known` options. */
export function rootOf(options: RootOptions, { size }: Group, known = OPTIONS.root): number {
  checkOptions(options, known);
  const { root = 0 } = options;
  checkRank('root', root, size);
  return root;
}

/** The buffers of a rank that contributes to a reduction and gets a result of the same length. */
function reducing(send: unknown, recv: unknown, op: Operation = 'sum', root = 0): Parts {
  const inPlace = send === IN_PLACE || send === recv;
  const type = inPlace ? typeOf(recv, 'receive') : typeOf(send, 'send');
  const count = ((inPlace ? recv : send) as TypedArray).length;
  const input = inPlace ? undefined : (send as TypedArray);
  const output = checkBuffer(recv, 'receive', type, count);
  return { type, count, input, output, root, inPlace, reduction: reductionFor(op, type) };
}

export function allreduce(send: unknown, recv: unknown, options: ReduceOptions): Invocation {
  checkOptions(options, OPTIONS.op);
  return assemble('allreduce', reducing(send, recv, options.op));
}

export function scan(send: unknown, recv: unknown, options: ReduceOptions): Invocation {
  checkOptions(options, OPTIONS.op);
  return assemble('scan', reducing(send, recv, options.op));
}

export function exscan(
  group: Group,
  send: unknown,
  recv: unknown,
  options: ReduceOptions,
): Invocation {
  checkOptions(options, OPTIONS.op);
  // Rank 0 gets no result, so nothing is written to what stands in for its buffer.
  return assemble('exscan', reducing(send, group.rank === 0 ? (recv ?? send) : recv, options.op));
}

export function reduce(
  group: Group,
  send: unknown,
  recv: unknown,
  options: ReduceOptions & RootOptions,
): Invocation {
  const root = rootOf(options, group, OPTIONS.rootAndOp);
  if (group.rank === root) return assemble('reduce', reducing(send, recv, options.op, root));
  const type = typeOf(send, 'send');
  const count = lengthOf(send, 'send');
  const input = checkBuffer(send, 'send', type, count);
  const reduction = reductionFor(options.op ?? 'sum', type);
  return assemble('reduce', { type, count, input, root, reduction });
}

export function bcast(group: Group, buffer: unknown, options: RootOptions): Invocation {
  const root = rootOf(options, group);
  const side = group.rank === root ? 'send' : 'receive';
  const type = typeOf(buffer, side);
  const count = (buffer as TypedArray).length;
  return assemble('bcast', { type, count, root, output: checkBuffer(buffer, side, type, count) });
}

export const BARRIER: Invocation = assemble('barrier', { type: BYTE, count: 0 });
