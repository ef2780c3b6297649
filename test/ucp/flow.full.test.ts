import { Status } from 'ucg-emu/ucp';
import { expect, test } from 'vitest';
import { bytes, LONG, onEachTransport, pattern, room, same, until } from './rig.js';

/** The stated limits: a window of 64 MiB, in which a message counts 256 bytes over its size. */
const fitting = (size) => Math.ceil(2 ** 26 / (size + 256));
const WAITING = 2 ** 18;

const doneCount = (requests) => requests.filter(({ done }) => done).length;
const repeat = (count, start) => Array.from({ length: count }, (_, index) => start(index));
const EAGER = { env: { UCX_RNDV_THRESH: 'inf' } };
const MEBIBYTE = pattern(LONG);

onEachTransport((rig) => {
  /** A flush would wait for the window, so a message of another kind shows how far the peer is. */
  async function overtake(ep, peer) {
    const arrival = peer.tagRecv(room(0), 999n);
    await Promise.all([ep.tagSendSync(bytes(), 999n), arrival]);
  }

  test('tagged messages past the window wait at the sender, and can be received in any order', async () => {
    const { b, ab } = await rig.pair(EAGER);
    const sends = repeat(fitting(LONG) + 2, (index) => ab.tagSend(MEBIBYTE, BigInt(index)));
    await ab.flush();
    expect(doneCount(sends)).toBe(fitting(LONG));
    const into = room(LONG);
    for (let index = sends.length - 1; index >= 0; index--) await b.tagRecv(into, BigInt(index));
    await Promise.all(sends);
    await overtake(ab, b);
    await ab.tagSend(MEBIBYTE, 1n);
  });

  test('an unread stream stops its sender and nothing else', async () => {
    const { a, b, ab, ba } = await rig.pair();
    const sends = repeat(fitting(LONG) + 2, () => ab.streamSend(MEBIBYTE));
    const [dropped, flush] = [ab.streamSend(pattern(2 * LONG)), ab.flush()];
    await rig.connect(a, b).streamSend(bytes(1));
    await overtake(ab, b);
    dropped.cancel();
    expect([doneCount(sends), flush.done, dropped.status]).toEqual([
      fitting(LONG),
      false,
      Status.CANCELED,
    ]);
    const into = room(LONG);
    for (let left = sends.length; left > 0; left--) await ba.streamRecv(into, { waitAll: true });
    await Promise.all([flush, ...sends]);
    expect([same(into, MEBIBYTE), ba.streamTake()]).toEqual([true, undefined]);
  });

  test('a fence holds every kind of operation behind a full stream, and no other endpoint', async () => {
    const { a, b, ab, ba } = await rig.pair();
    const cell = bytes(0);
    const { at, rkey } = rig.expose(b, ab, cell);
    const handled = [];
    b.onActiveMessage(1, () => handled.push([cell[0], b.tagProbe(1n)?.length]));
    const before = repeat(fitting(LONG) + 1, () => ab.streamSend(MEBIBYTE));
    a.fence();
    const after = [
      ab.put(bytes(5), at, rkey),
      ab.tagSend(bytes(1), 1n),
      ab.amSend(1, bytes()),
      ab.flush(),
    ];
    await overtake(rig.connect(a, b), b);
    expect([doneCount(after), cell[0], handled, b.tagProbe(1n)]).toEqual([0, 0, [], undefined]);
    await ba.streamRecv(room(2 * LONG), { waitAll: true });
    await Promise.all([...before, ...after]);
    expect(handled).toEqual([[5, 1]]);
  });

  test('held active messages stop their sender, and keep their order', async () => {
    const { b, ab } = await rig.pair(EAGER);
    const held = [];
    b.onActiveMessage(1, (message) => (message.hold(), held.push(message)));
    const sends = repeat(fitting(LONG) + 2, (index) => ab.amSend(1, MEBIBYTE.subarray(index % 2)));
    await overtake(ab, b);
    expect([held.length, doneCount(sends)]).toEqual([fitting(LONG), fitting(LONG)]);
    for (const message of held) message.release();
    await ab.flush();
    expect(held.map(({ length }) => length)).toEqual(
      repeat(sends.length, (index) => LONG - (index % 2)),
    );
  });
});

onEachTransport(
  (rig) => {
    test('gets and puts past the window wait, in order', async () => {
      const { b, ab } = await rig.pair();
      const { at, rkey } = rig.expose(b, ab, room(LONG));
      const [early, late] = [room(LONG), room(1)];
      const gets = repeat(fitting(LONG) + 2, () => ab.get(early, at, rkey));
      const put = ab.put(bytes(5), at, rkey);
      expect(put.done).toBe(false);
      await Promise.all([ab.get(late, at, rkey), put, ...gets]);
      expect([early[0], late[0]]).toEqual([0xee, 5]);
    });

    test('sends beyond the answers that may be owed wait, and keep their order', async () => {
      const { b, ab } = await rig.pair({ env: { UCX_RNDV_THRESH: '0' } });
      const sends = repeat(WAITING + 2, (index) => ab.tagSend(bytes(1), BigInt(index)));
      await until(() => b.tagProbe(BigInt(WAITING - 1)));
      expect([doneCount(sends), b.tagProbe(BigInt(WAITING))]).toEqual([0, undefined]);
      const late = repeat(2, () => b.tagRecv(room(1), BigInt(WAITING), BigInt(WAITING)));
      await Promise.all([b.tagRecv(room(1), 0n), b.tagRecv(room(1), 1n)]);
      const tags = (await Promise.all(late)).map(({ tag }) => Number(tag));
      expect(tags).toEqual([WAITING, WAITING + 1]);
    });

    test('what waits for room fails when the peer goes', async () => {
      const { b, ab } = await rig.pair();
      const sending = ab.streamSend(new Uint8Array(70 * LONG));
      await b.close();
      await until(() => sending.done);
      expect(sending.status).toBe(Status.ENDPOINT_TIMEOUT);
    });

    test('a stream send of over 2 GiB arrives whole', async () => {
      const { ab, ba } = await rig.pair();
      const [huge, into] = [new Uint8Array(2 ** 31 + 1), room(LONG)];
      huge[2 ** 31] = 7;
      const sending = ab.streamSend(huge);
      for (let read = 0; read < 2 ** 31;) read += await ba.streamRecv(into, { waitAll: true });
      await sending;
      expect([await ba.streamRecv(into), into[0]]).toEqual([1, 7]);
    });

    test('a message of 2 GiB is refused at the stated limit', async () => {
      const { b, ab } = await rig.pair();
      const huge = new Uint8Array(2 ** 31);
      const { at, rkey } = rig.expose(b, ab, huge);
      for (const { error } of [
        ab.tagSend(huge, 1n),
        ab.tagSend([huge, huge], 1n),
        ab.tagSend(new Float64Array(2 ** 29 + 1), 1n),
        ab.amSend(1, huge),
        ab.put(huge, at, rkey),
        ab.get(huge, at, rkey),
      ]) {
        expect(error).toMatchObject({
          status: Status.EXCEEDS_LIMIT,
          message: expect.stringContaining('2147483647'),
        });
      }
    });
  },
  ['memory'],
);
