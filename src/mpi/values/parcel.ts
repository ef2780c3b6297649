// A rank whose value cannot be sent must still take part in the collective, or the others would
// wait for ever. It sends the reason in place of the value.
import { messageOf, UsageError } from '../../ucs/errors.js';
import { decode, encode } from './codec.js';

export interface Parcel {
  readonly bytes: Uint8Array;
  /** Whether the bytes are an error's message. */
  readonly failed: boolean;
}

export const NO_PARCEL: Parcel = { bytes: new Uint8Array(0), failed: false };

export function apology(error: unknown): Parcel {
  return { bytes: encode(messageOf(error)), failed: true };
}

export function parcelOf(value: unknown): Parcel {
  try {
    return { bytes: encode(value), failed: false };
  } catch (error) {
    return apology(error);
  }
}

/** The number that travels ahead of a parcel: its length, negated if it failed. */
export function noticeOf({ bytes, failed }: Parcel): number {
  return failed ? -bytes.length : bytes.length;
}

export function roomFor(notice: number): Parcel {
  return { bytes: new Uint8Array(Math.abs(notice)), failed: notice < 0 };
}

export function open<Value>({ bytes, failed }: Parcel, sender: number): Value {
  if (failed) throw new UsageError(`at rank ${sender}, ${decode<string>(bytes)}`);
  return decode<Value>(bytes);
}
