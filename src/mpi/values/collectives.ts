// Collectives on plain values. Each moves the lengths first, and then the bytes.
// A value is encoded when the call is made, so the program may change it at once.
import type { Group } from '../../ucg/group.js';
import { concatenate } from '../../ucp/data/datatypes.js';
import { UsageError } from '../../ucs/errors.js';
import { allgather, allgatherv, gather, gatherv, scatter, scatterv } from '../block-invocations.js';
import type { Series } from '../dispatcher.js';
import { bcast, rootOf, type RootOptions } from '../invocations.js';
import { TooLongError } from './codec.js';
import {
  apology,
  areTooLong,
  NO_PARCEL,
  open,
  pack,
  parcelOf,
  roomFor,
  type Parcel,
} from './parcel.js';

/** Room for everyone's parcels, side by side. */
function shelfFor(notices: Int32Array): { counts: number[]; bytes: Uint8Array; parcels: Parcel[] } {
  if (areTooLong(notices)) throw new TooLongError();
  const counts = Array.from(notices, Math.abs);
  const bytes = new Uint8Array(counts.reduce((sum, count) => sum + count));
  let end = 0;
  const parcels = counts.map((count, rank) => ({
    bytes: bytes.subarray(end, (end += count)),
    notice: notices[rank],
  }));
  return { counts, bytes, parcels };
}

export function bcastValue<Value>(
  group: Group,
  value: unknown,
  options: RootOptions,
): Series<Value> {
  const root = rootOf(options, group);
  const own = group.rank === root ? parcelOf(value) : NO_PARCEL;
  return async (run) => {
    const notice = Int32Array.of(own.notice);
    await run(bcast(group, notice, { root }));
    const parcel = group.rank === root && !areTooLong(notice) ? own : roomFor(notice[0]);
    await run(bcast(group, parcel.bytes, { root }));
    return open(parcel, root);
  };
}

export function gatherValue<Value>(
  group: Group,
  value: Value,
  options: RootOptions,
): Series<Value[] | undefined> {
  const root = rootOf(options, group);
  const own = parcelOf(value);
  return async (run) => {
    const notices = new Int32Array(group.size);
    await run(gather(group, Int32Array.of(own.notice), notices, { root }));
    // Only the root can tell, and the others would wait for ever to send what it cannot take.
    const refusal = Uint8Array.of(Number(areTooLong(notices)));
    await run(bcast(group, refusal, { root }));
    if (refusal[0]) throw new TooLongError();
    if (group.rank !== root) {
      await run(gatherv(group, own.bytes, null, { root }));
      return own.notice < 0 ? open(own, group.rank) : undefined;
    }
    const { counts, bytes, parcels } = shelfFor(notices);
    await run(gatherv(group, own.bytes, bytes, { counts, root }));
    return parcels.map(open<Value>);
  };
}

export function allgatherValue<Value>(group: Group, value: Value): Series<Value[]> {
  const own = parcelOf(value);
  return async (run) => {
    const notices = new Int32Array(group.size);
    await run(allgather(group, Int32Array.of(own.notice), notices));
    const { counts, bytes, parcels } = shelfFor(notices);
    await run(allgatherv(group, own.bytes, bytes, { counts }));
    return parcels.map(open<Value>);
  };
}

/** If any of the values cannot be sent, every rank is told. */
function parcelForEach({ size }: Group, values: unknown): Parcel[] {
  try {
    if (!Array.isArray(values) || values.length !== size) {
      throw new UsageError(
        `the root must give an array with one value for each of the ${size} ranks`,
      );
    }
    const parcels = Array.from(values, pack);
    if (areTooLong(parcels.map(({ notice }) => notice))) throw new TooLongError();
    return parcels;
  } catch (error) {
    return new Array<Parcel>(size).fill(apology(error));
  }
}

export function scatterValue<Value>(
  group: Group,
  values: unknown,
  options: RootOptions,
): Series<Value> {
  const root = rootOf(options, group);
  const parcels = group.rank === root ? parcelForEach(group, values) : [];
  return async (run) => {
    const notice = new Int32Array(1);
    const notices = Int32Array.from(parcels, (parcel) => parcel.notice);
    await run(scatter(group, notices, notice, { root }));
    const own = roomFor(notice[0]);
    const pieces = parcels.map(({ bytes }) => bytes);
    const counts = group.rank === root ? pieces.map(({ length }) => length) : undefined;
    await run(scatterv(group, concatenate(pieces), own.bytes, { counts, root }));
    return open(own, root);
  };
}
