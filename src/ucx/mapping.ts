// How C's conventions are written in JavaScript: out-parameters, field masks and statuses.
import { UcxError, UsageError } from '../ucs/errors.js';
import type { Logger } from '../ucs/log.js';
import { Status } from '../ucs/status.js';
import type { Context } from '../ucp/context.js';
import type { Worker } from '../ucp/worker.js';
import { UCS_MEMORY_TYPE_HOST, UCS_MEMORY_TYPE_UNKNOWN } from './constants.js';

/** A pointer to one value that the call fills in. */
export interface Out<Value> {
  value?: Value;
}

/** A 64-bit integer, for which a number will do. */
export type Uint64 = bigint | number;

export interface Masked {
  /** Left out, every field counts. */
  readonly field_mask?: Uint64;
}

/** C gives a client's id to its worker, and we give it to each connection. */
export const clientIds = new WeakMap<Worker, bigint>();

export function hasBit(mask: Uint64 | undefined, bit: number): boolean {
  if (typeof mask === 'bigint') return (mask & BigInt(bit)) !== 0n;
  // Written as a number, 64 ones round up to this.
  return mask === 2 ** 64 || ((mask ?? 0) & bit) !== 0;
}

export function wants({ field_mask }: Masked, bit: number): boolean {
  return field_mask === undefined || hasBit(field_mask, bit);
}

type Fields<Struct, Name extends keyof Struct> = { [Field in Name]?: NonNullable<Struct[Field]> };

/** The fields whose bits are in the mask, but not those that are NULL. */
export function masked<Struct extends object, Name extends keyof Struct>(
  struct: Struct | null | undefined,
  mask: Uint64 | undefined,
  bits: Readonly<Record<Name, number>>,
): Fields<Struct, Name> {
  const fields: Fields<Struct, Name> = {};
  for (const name in bits) {
    if (mask === undefined || hasBit(mask, bits[name])) fields[name] = struct?.[name] ?? undefined;
  }
  return fields;
}

/** Fills in the fields that the struct's mask asks for. */
export function fill<Struct extends Masked>(
  struct: Struct,
  fields: readonly (readonly [bit: number, values: Partial<Struct>])[],
): Status {
  for (const [bit, values] of fields) if (wants(struct, bit)) Object.assign(struct, values);
  return Status.OK;
}

export function namesIn<Name extends string>(
  mask: Uint64,
  bits: Readonly<Record<Name, number>>,
): Name[] {
  return (Object.keys(bits) as Name[]).filter((name) => hasBit(mask, bits[name]));
}

export function uint64(name: string, value: Uint64 | undefined): bigint {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value as Uint64);
  throw new UsageError(`${name} must be a bigint, not ${String(value)}`);
}

export function required<Value>(name: string, value: Value | null | undefined): Value {
  if (value !== undefined && value !== null) return value;
  throw new UsageError(`${name} is missing, or its bit is not in the mask`);
}

export function checkHostMemory(type: number = UCS_MEMORY_TYPE_HOST): void {
  if (type === UCS_MEMORY_TYPE_HOST || type === UCS_MEMORY_TYPE_UNKNOWN) return;
  throw new UcxError(Status.UNSUPPORTED, `memory type ${type} is not host memory`);
}

/** A status has no room for the reason, so that goes to the log, as in UCX. */
export function report(context: { logger: Logger }, error: unknown): Status {
  if (!(error instanceof UcxError)) throw error;
  context.logger.log('error', error.message);
  return error.status;
}

export function attempt(context: { logger: Logger }, action: () => unknown): Status {
  try {
    action();
    return Status.OK;
  } catch (error) {
    return report(context, error);
  }
}

export async function attemptAsync(
  context: Context,
  action: () => Promise<unknown>,
): Promise<Status> {
  try {
    await action();
    return Status.OK;
  } catch (error) {
    return report(context, error);
  }
}

/** C's `FILE *`. NULL is the console. */
export type Printer = { write(text: string): unknown } | null;

export function print(stream: Printer, text: string): void {
  if (stream) stream.write(text);
  else console.log(text.trimEnd());
}

/** For C's calls that free memory, which is the garbage collector's job here. */
export function collected(): void {}
