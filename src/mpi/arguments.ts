// Checks on what a program passes to a call. They all run before anything is sent.
import { MAX_PAYLOAD_BYTES } from '../transport/frame.js';
import { blockLayout, type BlockLayout } from '../ucg/call.js';
import { checkInteger } from '../ucg/cluster.js';
import { elementTypeOf, type ElementType, type TypedArray } from '../ucg/data/element-types.js';
import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';

/** Stands for the send buffer (scatterv: the receive buffer) when the data is already in place. */
export const IN_PLACE: unique symbol = Symbol.for('ucg-emu.IN_PLACE');
export type InPlace = typeof IN_PLACE;

export type Side = 'send' | 'receive';

/** `Function`, `Map`, `Promise` and so on, from any realm. A program's own class gives `Object`. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function describeValue(value: unknown): string {
  if (value === null || value === undefined || typeof value === 'number') return String(value);
  // Such as PROC_NULL.
  if (typeof value === 'symbol') return value.description?.replace('ucg-emu.', '') ?? 'a symbol';
  if (kindOf(value) === 'Promise') return 'a promise (is an await missing?)';
  return Array.isArray(value) ? 'a plain array' : `a value of type ${typeof value}`;
}

export function checkOptions(options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new UsageError(`the last argument must be an object such as { ${known.join(', ')} }`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const remedy = didYouMean(key, known, `it takes ${known.join(', ')}`);
    throw new UsageError(`unknown option ${JSON.stringify(key)}; ${remedy}`);
  }
}

/** @param remedy ends the message */
export function checkRank(name: string, rank: number, size: number, remedy = ''): void {
  if (Number.isInteger(rank) && rank >= 0 && rank < size) return;
  if (!Number.isInteger(rank)) {
    throw new UsageError(
      `${name} must be a rank, from 0 to ${size - 1}, not ${describeValue(rank)}${remedy}`,
    );
  }
  throw new UsageError(`${name} ${rank} is out of range; the ranks are 0 to ${size - 1}${remedy}`);
}

/** Most likely a beginner's plain value, for which there may be another call. */
export class NotABufferError extends UsageError {}

export function typeOf(buffer: unknown, side: Side): ElementType {
  const type = elementTypeOf(buffer);
  if (type) return type;
  const rule = `the ${side} buffer must be a typed array`;
  if (buffer === IN_PLACE) throw new UsageError(`${rule}, not IN_PLACE, which cannot stand here`);
  if (kindOf(buffer) === 'Strided') {
    throw new UsageError(`${rule}; only bcast and the point-to-point calls take a strided one`);
  }
  throw new NotABufferError(`${rule}, not ${describeValue(buffer)}`);
}

export function lengthOf(buffer: unknown, side: Side): number {
  typeOf(buffer, side);
  return (buffer as TypedArray).length;
}

/** Gives the buffer, once it is known to hold `count` elements. If that is 0, it may be null. */
export function checkBuffer(
  buffer: unknown,
  side: Side,
  type: ElementType,
  count: number,
): TypedArray | undefined {
  if (count === 0 && (buffer === null || buffer === undefined)) return undefined;
  const actual = typeOf(buffer, side);
  if (actual !== type) {
    throw new UsageError(`the ${side} buffer is a ${actual.name}, but the other a ${type.name}`);
  }
  const { length } = buffer as TypedArray;
  if (length < count) {
    throw new UsageError(`the ${side} buffer is too short: it has ${length} elements of ${count}`);
  }
  if (count * type.size > MAX_PAYLOAD_BYTES) {
    throw new UsageError(`the ${side} buffer is over the limit of 2 GiB; work on it in parts`);
  }
  return buffer as TypedArray;
}

/** A copy, so that the caller may change the list while the call runs. */
export function perRank(name: string, list: ArrayLike<number> | undefined, size: number): number[] {
  if (list?.length !== size) {
    const given = list?.length === undefined ? '' : `, not ${list.length}`;
    throw new UsageError(`${name} must have one entry for each of the ${size} ranks${given}`);
  }
  const entries: number[] = [];
  for (let rank = 0; rank < size; rank++) {
    const entry = list[rank];
    if (!Number.isSafeInteger(entry) || entry < 0) checkInteger(`${name}[${rank}]`, entry, 0);
    entries.push(entry);
  }
  return entries;
}

export interface BlockOptions {
  /** The elements of each rank's block. */
  readonly counts?: ArrayLike<number>;
  /** Where each block starts, in elements. By default they are packed in rank order. */
  readonly displs?: ArrayLike<number>;
}

export function checkBlocks(
  { counts, displs }: BlockOptions,
  size: number,
  side: Side,
  countsName = 'counts',
  displsName = 'displs',
): BlockLayout {
  const blocks = blockLayout(
    perRank(countsName, counts, size),
    displs && perRank(displsName, displs, size),
  );
  if (displs && side === 'receive') checkDisjoint(blocks, displsName);
  return blocks;
}

function checkDisjoint({ counts, displs }: BlockLayout, name: string): void {
  const ranks = Array.from(counts, (_, rank) => rank).filter((rank) => counts[rank] > 0);
  ranks.sort((a, b) => displs[a] - displs[b]);
  for (let index = 1; index < ranks.length; index++) {
    const [earlier, later] = [ranks[index - 1], ranks[index]];
    if (displs[earlier] + counts[earlier] > displs[later]) {
      throw new UsageError(`${name} make the blocks of ranks ${earlier} and ${later} overlap`);
    }
  }
}
