import type { Flat, Tagged } from './flatten.js';

type Fields = Readonly<Record<string, Flat>>;
type View = new (buffer: ArrayBuffer) => object;

const ERROR_TYPES = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

function errorNamed(name: string, message: string): Error {
  if (name === 'AggregateError') return new AggregateError([], message);
  const error = new (ERROR_TYPES.find((Type) => Type.name === name) ?? Error)(message);
  if (error.name !== name) error.name = name;
  return error;
}

/** An object that has been made, and is still being filled. */
interface Unfilled {
  readonly parts: readonly Flat[];
  readonly put: (part: unknown, index: number) => unknown;
  filled: number;
}

/**
 * Undoes a `Flattener`, meeting objects and raw data in the order that it did. It does not recurse,
 * so that a value which the sender's stack had room for never overflows the receiver's.
 */
export class Rebuilder {
  private readonly objects: object[] = [];
  private readonly unfilled: Unfilled[] = [];
  private offset = 0;

  constructor(private readonly blobs: Uint8Array) {}

  rebuild(flat: Flat): unknown {
    const value = this.make(flat);
    for (let inner; (inner = this.unfilled.at(-1));) {
      const index = inner.filled++;
      if (index < inner.parts.length) inner.put(this.make(inner.parts[index]), index);
      else this.unfilled.pop();
    }
    return value;
  }

  /** An object's parts come later, since it may hold itself. */
  private make(flat: Flat): unknown {
    if (typeof flat !== 'object' || flat === null) return flat;
    return Array.isArray(flat)
      ? this.tagged(flat as unknown as Tagged)
      : this.fill(this.note({}), flat as Fields);
  }

  private tagged([kind, ...parts]: Tagged): unknown {
    const [first, second, third] = parts;
    switch (kind) {
      case 'undefined':
        return undefined;
      case 'number':
        return Number(first);
      case 'bigint':
        return BigInt(first as string);
      case 'string':
        return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.take(first));
      case 'ref':
        return this.objects[first as number];
      case 'Array':
      case 'Set':
      case 'Map':
        return this.collection(kind, parts);
      case 'Date':
        return this.note(new Date(this.make(first) as number));
      case 'RegExp':
        return this.note(new RegExp(first as string, second as string));
      case 'Error':
        return this.error(first as string, second as string, third as Fields);
      case 'numbers':
        return this.note(Array.from(new Float64Array(this.take(first))));
      case 'ArrayBuffer':
        return this.note(this.take(first));
      default:
        return this.note(new (Reflect.get(globalThis, kind) as View)(this.take(first)));
    }
  }

  private collection(kind: 'Array' | 'Set' | 'Map', parts: readonly Flat[]): object {
    if (kind === 'Map') {
      const map = this.note(new Map());
      let key: unknown;
      this.fillLater(parts, (part, index) => (index % 2 === 0 ? (key = part) : map.set(key, part)));
      return map;
    }
    const list = this.note(kind === 'Set' ? new Set() : ([] as unknown[]));
    this.fillLater(parts, (part) => (Array.isArray(list) ? list.push(part) : list.add(part)));
    return list;
  }

  private error(name: string, message: string, fields: Fields): Error {
    const error = this.note(errorNamed(name, message));
    // As `new Error(message, { cause })` makes it: not enumerable.
    if ('cause' in fields)
      Object.defineProperty(error, 'cause', { writable: true, configurable: true });
    return this.fill(error, fields);
  }

  private fill<Target extends object>(target: Target, fields: Fields): Target {
    const keys = Object.keys(fields);
    this.fillLater(Object.values(fields), (part, index) => Reflect.set(target, keys[index], part));
    return target;
  }

  private fillLater(parts: readonly Flat[], put: Unfilled['put']): void {
    this.unfilled.push({ parts, put, filled: 0 });
  }

  private note<Made extends object>(object: Made): Made {
    this.objects.push(object);
    return object;
  }

  /** A copy, so that it is aligned and holds nothing else. */
  private take(length: Flat): ArrayBuffer {
    return new Uint8Array(this.blobs.subarray(this.offset, (this.offset += length as number)))
      .buffer;
  }
}
