// What one round of the model test does. Both processes work it out from the seed.
import { createHash } from 'node:crypto';

const [KIB, MIB] = [2 ** 10, 2 ** 20];
const HEADER = 32;

/** Where the library changes its method: copying, receipts, reading, rendezvous, pieces, pooling. */
const THRESHOLDS = [
  ...[1, 64, 4 * KIB, 72 * KIB - HEADER, 128 * KIB - HEADER, 256 * KIB - HEADER, 256 * KIB],
  ...[512 * KIB, MIB, 2 * MIB, 4 * MIB],
];
const WINDOW = 64 * MIB;

const KINDS = ['tag', 'tag', 'sync', 'stream', 'stream', 'am', 'am', 'put', 'get'];
const ENDINGS = ['exit', 'close', 'force', 'shut down'];

export const POISON = 0xff;
export const KEY_TAG = 1n << 40n;
export const CHATTER_TAG = 1n << 41n;

export function planOf(seed) {
  let draws = 0;
  const below = (limit) =>
    createHash('sha1').update(`${seed} ${draws++}`).digest().readUInt32LE() % limit;
  const pick = (choices) => choices[below(choices.length)];
  const operation = (kind, size, fields) => ({
    kind,
    size,
    cycle: Buffer.from(Array.from({ length: 11 }, () => 1 + below(200))),
    cancel: pick(['at once', 'soon', ...Array(8).fill(undefined)]),
    awaited: below(3) === 0,
    fenced: below(6) === 0,
    receive: pick(['early', 'early', 'late', 'cancelled first']),
    napMs: pick([0, 0, 0, 3]),
    ...fields,
  });
  const sure = { cancel: undefined, awaited: false, fenced: false, napMs: 0 };
  const size = () => (below(4) === 0 ? below(2000) : pick(THRESHOLDS) - 1 + below(3));

  const mixed = Array.from({ length: 40 }, () => operation(pick(KINDS), size()));
  const windowFull = [
    operation(pick(['put', 'stream']), WINDOW - KIB + below(2 * KIB), sure),
    operation('put', 8, sure),
    operation('am', 8, { ...sure, fenced: true, awaited: true }),
  ];
  // The sender ends in a burst of short messages, while the receiver is busy.
  const burst = [
    operation('sync', 1, { ...sure, awaited: true, receive: 'early', napMs: 100 }),
    ...Array.from({ length: 150 }, () => operation(pick(['tag', 'stream', 'am']), 3000, sure)),
  ];
  return {
    operations: [...mixed, ...(seed % 5 === 0 ? windowFull : []), ...burst],
    ending: ENDINGS[seed % ENDINGS.length],
    byAddress: below(2) === 0,
    env: { ...process.env, UCX_RNDV_THRESH: pick(['auto', 'auto', 'inf']) },
  };
}

/** Only the first byte is over 200, so it shows where a message begins in the stream. */
export function dataOf({ size, cycle }, index) {
  const data = Buffer.alloc(size, cycle);
  data[0] = 201 + (index % 50);
  return data;
}

/** Overwrites each buffer the moment that its request ends, and sees that it stays so. */
export class Buffers {
  ended = [];

  watch(request, buffer, check) {
    return request.whenDone(() => {
      check?.(request);
      this.ended.push(buffer.fill(POISON));
    });
  }

  get touched() {
    return this.ended.filter((buffer) => !buffer.equals(Buffer.alloc(buffer.length, POISON)))
      .length;
  }
}
