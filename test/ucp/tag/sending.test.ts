import { Status } from 'ucg-emu/ucp';
import { expect, test } from 'vitest';
import { bytes, LONG, onEachTransport, pattern, room, same } from '../rig.js';

const EAGER = { env: { UCX_RNDV_THRESH: 'inf' } };

onEachTransport((rig) => {
  test('an eager send ends only when its buffer is free, also if the socket takes a part', async () => {
    const { b, ab } = await rig.pair(EAGER);
    const [data, into] = [pattern(24 * LONG), room(24 * LONG)];
    const arrival = b.tagRecv(into, 1n);
    await ab.tagSend(data, 1n).whenDone(() => data.fill(0));
    await arrival;
    expect(same(into, pattern(24 * LONG))).toBe(true);
  });

  test('sends that go straight to the link count against the window of 64 MiB', async () => {
    const { ab } = await rig.pair(EAGER);
    const data = room(16 * LONG);
    for (let sent = 0; sent < 4; sent++) await ab.tagSend(data, 1n);
    const beyond = ab.tagSend(bytes(1), 1n);
    await ab.flush();
    expect(beyond.done).toBe(false);
  });

  test('closing a worker cancels a send that waits for its receive', async () => {
    const { a, ab } = await rig.pair();
    const waiting = ab.tagSendSync(bytes(1), 1n);
    await a.close();
    expect(waiting.status).toBe(Status.CANCELED);
  });

  test("a closed endpoint sends nothing, though its connection is open, even for the library's own calls", async () => {
    const { a, b, ab } = await rig.pair();
    const other = rig.connect(a, b);
    await ab.close();
    const refused = a.tags.send(ab, bytes(1), { high: 0, low: 1 });
    await other.tagSend(bytes(2), 2n);
    await b.tagRecv(room(1), 2n);
    expect([refused.error, b.tagProbe(1n)]).toEqual([expect.any(Error), undefined]);
  });
});
