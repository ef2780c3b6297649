import { UsageError } from '../ucs/errors.js';

/** What a context may be used for. The bits are those of UCX. */
export const FEATURES = {
  tag: 0x1,
  rma: 0x2,
  amo32: 0x4,
  amo64: 0x8,
  wakeup: 0x10,
  stream: 0x20,
  am: 0x40,
} as const;

export type Feature = keyof typeof FEATURES;

/** What may wake a worker that waits. `tx` and `rx` cover every send and every arrival. */
export const EVENTS = {
  rma: 0x1,
  amo: 0x2,
  tagSend: 0x4,
  tagRecv: 0x8,
  tx: 0x400,
  rx: 0x800,
} as const;

export type WakeupEvent = keyof typeof EVENTS;

export const EVERY_BIT = -1;

/** With no list, every bit is set. */
export function maskOf<Name extends string>(
  bits: Readonly<Record<Name, number>>,
  names: readonly Name[] | undefined,
): number {
  if (names === undefined) return EVERY_BIT;
  return names.reduce((mask, name) => {
    if (Object.hasOwn(bits, name)) return mask | bits[name];
    throw new UsageError(`${JSON.stringify(name)} is not one of ${Object.keys(bits).join(', ')}`);
  }, 0);
}
