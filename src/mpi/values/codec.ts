// Plain values as bytes, in MessagePack.
import type { Packr } from 'msgpackr';
import { createRequire } from 'node:module';
import { messageOf, UsageError } from '../../ucs/errors.js';

/** What arrives whole and holds no further values. */
const LEAVES = new Set(['Date', 'RegExp', 'Error', 'ArrayBuffer']);

let packr: Packr | undefined;

/**
 * Loaded on first use, since most ranks never need it, and not with `import()`: a call that had to
 * wait for it would be overtaken by later ones. This build is pure JavaScript.
 */
function codec(): Packr {
  if (packr) return packr;
  const library = createRequire(import.meta.url)('msgpackr/index-no-eval') as {
    Packr: typeof Packr;
  };
  const options = {
    structuredClone: true,
    useBigIntExtension: true,
    useToJSON: false,
    copyBuffers: true,
  };
  return (packr = new library.Packr(options));
}

/** `Function`, `Map`, `Promise` and so on. An instance of a program's own class is an `Object`. */
function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Finds what MessagePack would drop or change without a word, and says where it is. */
function findUnsendable(value: unknown, seen: Set<unknown>): string | undefined {
  if (typeof value === 'function' || typeof value === 'symbol') return ` is a ${typeof value}`;
  if (typeof value !== 'object' || value === null || seen.has(value)) return undefined;
  seen.add(value);
  const kind = kindOf(value);
  if (LEAVES.has(kind) || ArrayBuffer.isView(value)) return undefined;
  if (kind === 'Promise') return ' is a promise (is an await missing?)';
  if (Object.hasOwn(value, '__proto__')) return ' has the key __proto__ (a Map can hold it)';
  if (!['Object', 'Array', 'Map', 'Set'].includes(kind)) return ` is a ${kind} object`;

  const parts =
    kind === 'Object' ? Object.entries(value) : Array.from(value as Iterable<unknown>).entries();
  for (const [key, part] of parts) {
    const problem = findUnsendable(part, seen);
    if (problem) return `${kind === 'Object' ? `.${key}` : `[${key}]`}${problem}`;
  }
  return undefined;
}

export function encode(value: unknown): Uint8Array {
  try {
    const problem = findUnsendable(value, new Set());
    if (problem) throw new Error(`value${problem}`);
    // Not as a Buffer, from which the sender's own copy would decode unlike everyone else's.
    const { buffer, byteOffset, length } = codec().pack(value);
    return new Uint8Array(buffer, byteOffset, length);
  } catch (cause) {
    throw new UsageError(`the value cannot be sent: ${messageOf(cause)}`, { cause });
  }
}

export function decode<Value>(bytes: Uint8Array): Value {
  return codec().unpack(bytes) as Value;
}
