// A rank whose value cannot be sent must still take part in the collective, or the others would
// wait for ever. It sends the reason in place of the value.
import { messageOf, UsageError } from '../../ucs/errors.js';
import { decode, encode, MAX_VALUE_BYTES, TooLongError } from './codec.js';

export interface Parcel {
  readonly bytes: Uint8Array;
  /** The number that travels ahead of the bytes: their length, negated if they are an error's message. */
  readonly notice: number;
}

export const NO_PARCEL: Parcel = { bytes: new Uint8Array(0), notice: 0 };

export function apology(error: unknown): Parcel {
  // The notice says it all, and is over the limit in any sum.
  if (error instanceof TooLongError) return { ...NO_PARCEL, notice: MAX_VALUE_BYTES + 1 };
  const bytes = encode(messageOf(error));
  return { bytes, notice: -bytes.length };
}

export function pack(value: unknown): Parcel {
  const bytes = encode(value);
  return { bytes, notice: bytes.length };
}

export function parcelOf(value: unknown): Parcel {
  try {
    return pack(value);
  } catch (error) {
    return apology(error);
  }
}

export function areTooLong(notices: readonly number[] | Int32Array): boolean {
  let total = 0;
  for (const notice of notices) total += Math.abs(notice);
  return total > MAX_VALUE_BYTES;
}

export function roomFor(notice: number): Parcel {
  if (areTooLong([notice])) throw new TooLongError();
  return { bytes: new Uint8Array(Math.abs(notice)), notice };
}

export function open<Value>({ bytes, notice }: Parcel, sender: number): Value {
  if (notice < 0) throw new UsageError(`at rank ${sender}, ${decode<string>(bytes)}`);
  return decode<Value>(bytes);
}
