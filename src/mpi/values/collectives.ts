// Collectives on plain values. Each is two on typed arrays: one for the lengths, one for the bytes.
// A value is encoded when the call is made, so the program may change it at once.
import type { Group } from '../../ucg/group.js';
import { UsageError } from '../../ucs/errors.js';
import { allgather, allgatherv, gather, gatherv, scatter, scatterv } from '../block-invocations.js';
import type { Series } from '../dispatcher.js';
import { bcast, rootOf, type RootOptions } from '../invocations.js';
import { encode } from './codec.js';
import { apology, NO_PARCEL, noticeOf, open, parcelOf, roomFor, type Parcel } from './parcel.js';

/** Room for everyone's parcels, side by side. */
function shelfFor(notices: Int32Array): { counts: number[]; bytes: Uint8Array; parcels: Parcel[] } {
  const counts = Array.from(notices, Math.abs);
  const bytes = new Uint8Array(counts.reduce((sum, count) => sum + count));
  let end = 0;
  const parcels = counts.map((count, rank) => ({
    bytes: bytes.subarray(end, (end += count)),
    failed: notices[rank] < 0,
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
    const notice = Int32Array.of(noticeOf(own));
    await run(bcast(group, notice, { root }));
    const parcel = group.rank === root ? own : roomFor(notice[0]);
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
    await run(gather(group, Int32Array.of(noticeOf(own)), notices, { root }));
    if (group.rank !== root) {
      await run(gatherv(group, own.bytes, null, { root }));
      return own.failed ? open(own, group.rank) : undefined;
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
    await run(allgather(group, Int32Array.of(noticeOf(own)), notices));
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
    return Array.from(values, (value) => ({ bytes: encode(value), failed: false }));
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
    await run(scatter(group, Int32Array.from(parcels, noticeOf), notice, { root }));
    const own = roomFor(notice[0]);
    const pieces = parcels.map(({ bytes }) => bytes);
    const counts = group.rank === root ? pieces.map(({ length }) => length) : undefined;
    await run(scatterv(group, Buffer.concat(pieces), own.bytes, { counts, root }));
    return open(own, root);
  };
}
