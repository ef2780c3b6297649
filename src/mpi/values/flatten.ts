import { elementTypeOf } from '../../ucg/data/element-types.js';
import { bytesOf, type Bytes } from '../../ucp/data/bytes.js';
import { messageOf } from '../../ucs/errors.js';
import { toUtf8 } from '../../ucs/utf8.js';
import { kindOf } from '../arguments.js';

/**
 * What JSON keeps intact stands for itself, and so do plain objects. Anything else is a list that
 * starts with its kind, such as `['Map', key, value]`. An object that is met again is `['ref', n]`,
 * where n counts objects in the order first met. Raw data leaves only its length in the tree.
 */
export type Flat = null | boolean | number | string | Tagged | { readonly [key: string]: Flat };
export type Tagged = readonly [kind: string, ...parts: Flat[]];

/** From these lengths up, a list of numbers and a string travel raw, which is much quicker. */
const RAW_NUMBERS = 32;
const RAW_LETTERS = 1024;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Those that are not enumerable, or are inherited. The stack would say nothing of the receiver. */
const ERROR_FIELDS = ['code', 'cause', 'errors'];

const TOO_DEEP = 'it is nested too deeply; send a long chain as an array of its links';

class Unsendable extends Error {}

function isNumberList(list: readonly unknown[]): list is number[] {
  return list.length >= RAW_NUMBERS && list.findIndex((each) => typeof each !== 'number') < 0;
}

/** Turns one value into a `Flat`, and refuses what would not arrive as it is. */
export class Flattener {
  readonly blobs: Uint8Array[] = [];
  private readonly numbers = new Map<object, number>();
  /** The keys that lead to the part in hand. */
  private readonly path: (string | number)[] = [];

  flatten(value: unknown): Flat {
    switch (typeof value) {
      case 'boolean':
        return value;
      case 'string':
        if (value.length < RAW_LETTERS || LONE_SURROGATE.test(value)) return value;
        return this.raw('string', toUtf8(value));
      case 'number':
        if (Object.is(value, -0)) return ['number', '-0'];
        return Number.isFinite(value) ? value : ['number', String(value)];
      case 'bigint':
        return ['bigint', String(value)];
      case 'undefined':
        return ['undefined'];
      case 'object':
        return value && this.object(value);
      default:
        throw new Unsendable(`is a ${typeof value}`);
    }
  }

  /** Says what `flatten` threw, and where in the value. */
  explain(thrown: unknown): string {
    // Engines word it differently, and have no code for it.
    if (/call stack|recursion/i.test(messageOf(thrown))) return TOO_DEEP;
    if (!(thrown instanceof Unsendable)) return messageOf(thrown);
    const steps = this.path.map((key) => (typeof key === 'string' ? `.${key}` : `[${key}]`));
    return `value${steps.join('')} ${thrown.message}`;
  }

  private object(value: object): Flat {
    const number = this.numbers.get(value);
    if (number !== undefined) return ['ref', number];
    this.numbers.set(value, this.numbers.size);
    const kind = elementTypeOf(value)?.name ?? kindOf(value);
    if (ArrayBuffer.isView(value) || kind === 'ArrayBuffer') return this.raw(kind, value as Bytes);
    if (Object.hasOwn(value, '__proto__')) {
      throw new Unsendable('has the key __proto__ (a Map can hold it)');
    }
    switch (kind) {
      case 'Object':
        return Object.fromEntries(
          Object.entries(value).map(([key, part]) => [key, this.part(key, part)]),
        );
      case 'Array':
        if (isNumberList(value as unknown[])) {
          return this.raw('numbers', new Float64Array(value as number[]));
        }
        return [kind, ...this.parts(value as unknown[])];
      case 'Set':
        return [kind, ...this.parts(value as Set<unknown>)];
      case 'Map':
        return [kind, ...this.entries(value as Map<unknown, unknown>)];
      case 'Date':
        return [kind, this.flatten((value as Date).getTime())];
      case 'RegExp':
        return [kind, (value as RegExp).source, (value as RegExp).flags];
      case 'Error':
      case 'DOMException':
        return this.error(value as Error);
      default:
        throw new Unsendable(
          kind === 'Promise' ? 'is a promise (is an await missing?)' : `is a ${kind} object`,
        );
    }
  }

  private raw(kind: string, data: Bytes): Tagged {
    this.blobs.push(bytesOf(data));
    return [kind, data.byteLength];
  }

  private part(key: string | number, value: unknown): Flat {
    this.path.push(key);
    const flat = this.flatten(value);
    this.path.pop();
    return flat;
  }

  private parts(list: Iterable<unknown>): Flat[] {
    return Array.from(list, (part, index) => this.part(index, part));
  }

  private entries(map: Map<unknown, unknown>): Flat[] {
    return Array.from(map).flatMap((entry, index) => {
      this.path.push(index);
      const pair = this.parts(entry);
      this.path.pop();
      return pair;
    });
  }

  /** A field that cannot be sent is left out, since the news of a failure should get through. */
  private error(error: Error): Tagged {
    const keys = new Set([...Object.keys(error), ...ERROR_FIELDS.filter((key) => key in error)]);
    const fields: Record<string, Flat> = {};
    for (const key of keys) {
      const before = [this.blobs.length, this.path.length, this.numbers.size];
      try {
        fields[key] = this.part(key, error[key as keyof Error]);
      } catch {
        [this.blobs.length, this.path.length] = before;
        for (const [object, number] of this.numbers) {
          if (number >= before[2]) this.numbers.delete(object);
        }
      }
    }
    return ['Error', String(error.name), String(error.message), fields];
  }
}
