// Plain values as bytes: a tree of JSON (see `Flat`) and, after a zero byte, the raw data that it
// refers to. No check of a type here depends on the realm that made the value.
import { MAX_PAYLOAD_BYTES } from '../../transport/frame.js';
import { concatenate } from '../../ucp/data/datatypes.js';
import { messageOf, UsageError } from '../../ucs/errors.js';
import { fromUtf8, toUtf8 } from '../../ucs/utf8.js';
import { Flattener, type Flat } from './flatten.js';
import { Rebuilder } from './rebuild.js';

/** The most for one value, or for all those of a collective. */
export const MAX_VALUE_BYTES = MAX_PAYLOAD_BYTES - 1;

const SEPARATOR = Uint8Array.of(0);

export class TooLongError extends UsageError {
  constructor() {
    super('the data is over the limit of 2 GiB; send it in parts');
  }
}

export function encode(value: unknown): Uint8Array {
  const flattener = new Flattener();
  let text: Uint8Array;
  try {
    text = toUtf8(JSON.stringify(flattener.flatten(value)));
  } catch (cause) {
    // Engines have no other way to say that the text does not fit in a string.
    if (/string length/i.test(messageOf(cause))) throw new TooLongError();
    throw new UsageError(`the value cannot be sent: ${flattener.explain(cause)}`, { cause });
  }
  const { blobs } = flattener;
  if (blobs.length === 0) return text;
  const length = blobs.reduce((sum, blob) => sum + blob.length, text.length + SEPARATOR.length);
  if (length > MAX_VALUE_BYTES) throw new TooLongError();
  return concatenate([text, SEPARATOR, ...blobs]);
}

export function decode<Value>(bytes: Uint8Array): Value {
  const separator = bytes.indexOf(0);
  const end = separator < 0 ? bytes.length : separator;
  const flat = JSON.parse(fromUtf8(bytes.subarray(0, end))) as Flat;
  return new Rebuilder(bytes.subarray(end + 1)).rebuild(flat) as Value;
}
