import fc from 'fast-check';
import { Status, UcxError } from 'ucg-emu/ucp';
import { expect, test } from 'vitest';
import { Header } from '../../src/transport/frame.js';
import { FrameKind } from '../../src/ucp/wire/protocol.js';
import { bytes, LONG, onEachTransport, pattern, room, roundTrip, same, until } from './rig.js';

const SEEDED = { seed: 3, numRuns: 300 };

/** Cut, garbled and lengthened copies of some bytes. */
function spoilt(original) {
  const flips = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { maxLength: 3 });
  const length = fc.oneof(fc.constant(original.length), fc.nat(original.length));
  return fc.tuple(flips, length, fc.uint8Array({ maxLength: 2 })).map(([changes, end, tail]) => {
    const copy = original.slice();
    for (const [place, value] of changes) copy[place] = value;
    return bytes(...copy.subarray(0, end), ...tail);
  });
}

async function statusOf(action) {
  try {
    await action();
    return Status.OK;
  } catch (error) {
    if (!(error instanceof UcxError)) throw error;
    return error.status;
  }
}

// In memory alone, so that a garbled host is never looked up.
onEachTransport(
  (rig) => {
    test('a spoilt address gives an error or reaches its worker', async () => {
      const { b, ab } = await rig.pair({ env: { UCX_JOB_TOKEN: 'fixed' } });
      const seen = new Set();
      const property = fc.asyncProperty(spoilt(b.address), async (address) => {
        const worker = await rig.worker({ env: { UCX_JOB_TOKEN: 'fixed' } });
        seen.add(await statusOf(() => worker.connect(address).tagSend(bytes(1), 1n)));
      });
      await fc.assert(property, SEEDED);
      const expected = [Status.OK, Status.INVALID_ADDR, Status.REJECTED, Status.NOT_CONNECTED];
      expect(expected).toEqual(expect.arrayContaining([...seen]));
      expect(seen).toContain(Status.INVALID_ADDR);
      expect(await statusOf(() => b.connect(room(10 * LONG)))).toBe(Status.INVALID_ADDR);
      await roundTrip(ab);
    });

    test('a spoilt key never reaches beyond its memory', async () => {
      const { b, ab } = await rig.pair();
      const whole = room(24);
      const packed = b.context.mapMemory(whole.subarray(8, 16)).packKey();
      const seen = new Set();
      const property = fc.asyncProperty(
        spoilt(packed),
        fc.bigInt(-9n, 17n),
        async (given, offset) => {
          const status = await statusOf(async () => {
            const key = ab.unpackKey(given);
            await ab.put(pattern(4), key.address + offset, key);
            await ab.flush();
          });
          seen.add(status);
        },
      );
      await fc.assert(property, SEEDED);
      expect([whole.subarray(0, 8), whole.subarray(16)]).toEqual([room(8), room(8)]);
      expect([...seen]).toEqual(
        expect.arrayContaining([Status.OK, Status.INVALID_PARAM, Status.INVALID_ADDR]),
      );
    });

    test('nonsense from an accepted client ends at most its own connection', async () => {
      const { a, b, ab } = await rig.pair();
      const whole = room(24);
      const { address, key } = b.context.mapMemory(whole.subarray(8, 16));
      const clients = [];
      const listener = await b.listen({ onAccept: (endpoint) => clients.push(endpoint) });
      b.onActiveMessage(1, (message) => void message.receive(room(8)));
      const word = fc.constantFrom(0, 0, 0, 1, 1, 2, 4, 8, -1, -2, -3, 2 ** 31 - 1, -(2 ** 31));
      const frame = fc.record({
        kind: fc.nat(Object.keys(FrameKind).length + 1),
        code: fc.integer({ min: -2, max: 6 }),
        endpoint: word,
        id: word,
        high: fc.constantFrom(1, Number(address >> 32n)),
        low: word,
        size: word.filter((size) => size >= 0),
        stamp: fc.oneof(word, fc.constant(key.secret)),
        length: fc.constantFrom(0, 4, 8, 16),
      });
      const before = process.memoryUsage().arrayBuffers;
      const property = fc.asyncProperty(fc.array(frame, { minLength: 1 }), async (frames) => {
        const client = a.connect(listener.address, { errorMode: 'peer' });
        await roundTrip(client);
        const server = clients.pop();
        const pending = [
          server.tagSendSync(bytes(1), 7n),
          server.streamRecv(room(99), { waitAll: true }),
        ];
        for (const fields of frames) {
          client.connection.link.send(Object.assign(new Header(0), fields), pattern(fields.length));
        }
        client.close({ force: true });
        await Promise.allSettled(pending);
        await roundTrip(ab);
        expect(server.error?.message ?? '').not.toMatch(/could not be handled/);
      });
      await fc.assert(property, { ...SEEDED, numRuns: 1000 });
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(16 * LONG);
      expect(same(whole.subarray(0, 8), room(8)) && same(whole.subarray(16), room(8))).toBe(true);
    });

    test('a peer that ignores its window is cut off', async () => {
      const { ab, ba } = await rig.socketPair();
      for (let sent = 0; sent < 66; sent++) {
        ab.connection.link.send(new Header(FrameKind.STREAM), new Uint8Array(LONG));
      }
      await until(() => ba.error);
      expect(ba.error.message).toMatch(/more than its window/);
    });
  },
  ['memory'],
);
