// The rules of docs/reference/ucp.md, within one process. model/ and spin.full.test.ts have the
// cases that need two, and flow.full.test.ts those that need a full window.
import { Status, UcxError } from 'ucg-emu/ucp';
import * as x from 'ucg-emu/ucx';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  bytes,
  LONG,
  onEachTransport,
  pattern,
  PEER,
  Rig,
  room,
  roundTrip,
  same,
  until,
} from './rig.js';

/** More than a socket's buffers hold. */
const BACKLOG = 8 * LONG;

onEachTransport((rig) => {
  test('a send that is cancelled behind a backlog delivers the bytes that it was given', async () => {
    const { b, ab } = await rig.pair();
    const [data, into] = [pattern(100_000), room(100_000)];
    const receive = b.tagRecv(into, 1n);
    ab.streamSend(new Uint8Array(BACKLOG));
    ab.tagSendSync(data, 1n).cancel();
    data.fill(0);
    await receive;
    expect(same(into, pattern(100_000))).toBe(true);
  });

  test('a receive that is ended as its data arrives is written no more', async () => {
    const { b, ab } = await rig.pair();
    const into = room(BACKLOG);
    const send = ab.tagSend(pattern(BACKLOG), 1n);
    await until(() => b.tagProbe(1n));
    b.tagRecv(into, 1n).settle(new UcxError(Status.CANCELED));
    await send;
    await roundTrip(ab);
    expect(same(into, room(BACKLOG))).toBe(true);
  });

  test.each([
    ['sends', ({ ab }) => ab.tagSend(bytes(), 1n)],
    ['blocking C calls', ({ ab }) => x.ucp_ep_flush(ab)],
    ['waits', ({ a }) => (a.signal(), a.wait())],
  ])('a chain of %s that end at once lets a timer and a message through', async (_, call) => {
    const pair = await rig.pair();
    const receive = pair.a.tagRecv(room(1), 2n);
    setTimeout(() => pair.ba.tagSend(bytes(1), 2n));
    for (const deadline = Date.now() + 20_000; !receive.done && Date.now() < deadline;) {
      await call(pair);
    }
    expect(receive.status).toBe(Status.OK);
  });

  test('requests that are held back for a turn still report in order', async () => {
    const { ab } = await rig.pair();
    await new Promise((resolve) => setTimeout(resolve, 5));
    const [order, indices] = [[], [...Array(20).keys()]];
    await Promise.all(indices.map((i) => ab.tagSend(bytes(), 1n).then(() => order.push(i))));
    expect(order).toEqual(indices);
  });

  test('a close, a flush and a cancel wake a wait, whatever its events', async () => {
    const { a, ab } = await rig.pair({ events: x.UCP_WAKEUP_AMO });
    const cancelledSoon = () => {
      const receive = a.tagRecv(room(1), 1n);
      setTimeout(() => receive.cancel());
      return receive;
    };
    for (const start of [cancelledSoon, () => a.flush(), () => ab.close()]) {
      ab.tagSend(bytes(1), 1n);
      const request = start();
      while (!request.done) if (a.progress() === 0) await a.wait();
      expect(request.status).toBe(start === cancelledSoon ? Status.CANCELED : Status.OK);
    }
  });

  test('a close by force ends a close that waits', async () => {
    const { ab } = await rig.pair({}, PEER);
    ab.tagSend(bytes(1), 1n);
    const closing = ab.close();
    ab.close({ force: true });
    expect(closing.status).toBe(Status.CANCELED);
  });

  test('what is behind a fence waits for a get, so it may send what that brings', async () => {
    const { a, b, ab } = await rig.pair();
    const { at, rkey } = rig.expose(b, ab, bytes(7));
    const [fetched, into] = [room(1), room(1)];
    ab.get(fetched, at, rkey);
    a.fence();
    const [cancelled, flush] = [ab.tagSend(bytes(9), 1n), (ab.tagSend(fetched, 1n), ab.flush())];
    cancelled.cancel();
    await flush;
    expect([b.tagRecv(into, 1n).status, into[0]]).toEqual([Status.OK, 7]);
  });

  describe.each([
    [
      'a tagged send',
      ({ b, ab }, to) => (to(b.tagRecv.bind(b), 1n), ab.tagSend(room(2 * LONG), 1n)),
    ],
    [
      'an active message',
      ({ b, ab }, to) => {
        b.onActiveMessage(2, (message) => to(message.receive.bind(message)));
        return ab.amSend(2, room(2 * LONG));
      },
    ],
  ])('%s by rendezvous, whose receive is ready, has arrived', (_, start) => {
    test.each([
      ['when a flush ends', ({ ab }) => ab.flush()],
      ['when a close ends', ({ ab }) => ab.close()],
      [
        'before what is behind a fence',
        ({ a, b, ab }, look) => {
          a.fence();
          ab.amSend(1, bytes());
          return new Promise((resolve) => b.onActiveMessage(1, () => resolve(look())));
        },
      ],
    ])('%s', async (_, after) => {
      const pair = await rig.pair();
      let receive;
      start(pair, (post, ...rest) => (receive = post(room(2 * LONG), ...rest)));
      expect((await after(pair, () => receive.status)) ?? receive.status).toBe(Status.OK);
    });
  });

  test('a fence does not wait for a rendezvous that has no receive', async () => {
    const { a, b, ab } = await rig.pair();
    const unmatched = ab.tagSend(room(LONG), 1n);
    a.fence();
    ab.tagSend(bytes(1), 2n);
    await b.tagRecv(room(1), 2n);
    expect(unmatched.done).toBe(false);
  });

  test('a message that needs a closed endpoint is dropped, and any other is handled', async () => {
    const { b, ab, ba } = await rig.pair();
    const lengths = [];
    b.onActiveMessage(1, ({ length }) => lengths.push(length));
    await ba.close();
    await ab.amSend(1, room(1), { reply: true });
    const offer = ab.amSend(1, room(2), { protocol: 'rendezvous' });
    ab.amSend(1, room(3));
    await ab.flush();
    expect([lengths, offer.status]).toEqual([[3], Status.CANCELED]);
  });

  test('an endpoint that is made after the peer has closed its own is not taken for its pair', async () => {
    const [a, b] = [await rig.worker(), await rig.worker()];
    const first = a.connect(b.address);
    first.tagSend(bytes(), 1n);
    await first.close();
    await until(() => b.connections.values().next().value.lastClosedByPeer === 0);
    a.onActiveMessage(1, ({ replyEndpoint }) => replyEndpoint.tagSend(bytes(), 2n));
    await b.connect(a.address).amSend(1, room(LONG), { reply: true });
    expect(await b.tagRecv(room(0), 2n)).toEqual({ tag: 2n, length: 0 });
  });

  test('each of a series of endpoints gets its reply, and the peer keeps none of their pairs', async () => {
    const [a, b] = [await rig.worker(), await rig.worker()];
    b.onActiveMessage(1, ({ replyEndpoint }) => replyEndpoint.amSend(2, bytes(), { reply: true }));
    for (let round = 0; round < 3; round++) {
      const client = a.connect(b.address);
      const reply = new Promise((resolve) => a.onActiveMessage(2, resolve));
      client.amSend(1, bytes(), { reply: true });
      expect((await reply).replyEndpoint).toBe(client);
      await client.close();
    }
    expect([...b.connections.values()].map(({ endpoints }) => endpoints.size)).toEqual([0]);
  });

  test('a worker keeps no connection, and no watch, for a client that has closed', async () => {
    const { a, b, ab } = await rig.socketPair({}, PEER);
    await ab.close();
    await until(() => b.connections.size === 0);
    for (const { connections, keepalive, poller } of [a, b]) {
      expect([connections.size, keepalive.watches.size, poller.lastHeardFrom]).toEqual([
        0,
        0,
        undefined,
      ]);
    }
  });
});

onEachTransport(
  (rig) => {
    test('a loop on progress finishes a long send with no turn of the event loop', async () => {
      const { a, b, ab } = await rig.pair();
      const into = room(BACKLOG);
      const requests = [ab.tagSend(pattern(BACKLOG), 1n), b.tagRecv(into, 1n), ab.close()];
      while (requests.some(({ done }) => !done)) [a, b].forEach((worker) => worker.progress());
      expect(requests.map(({ status }) => status)).toEqual([Status.OK, Status.OK, Status.OK]);
      expect(same(into, pattern(BACKLOG))).toBe(true);
    });
  },
  ['tcp', 'memory'],
);

/** Spins on a clock that takes 10 µs a call. Gives what is thrown, and after how many ms. */
function spin(worker) {
  const { now } = performance;
  let calls = 0;
  performance.now = () => calls / 100;
  try {
    for (; calls < 1e6; calls++) worker.progress();
  } catch ({ message }) {
    return { message, ms: calls / 100 };
  } finally {
    performance.now = now;
  }
}

onEachTransport((rig) => {
  test('a loop on progress that waits for a connection is told so at once', async () => {
    const [a, b] = [await rig.worker({ features: x.UCP_FEATURE_TAG }), await rig.worker()];
    a.connect(b.address).tagSend(bytes(1), 1n);
    for (const { message, ms } of [spin(a), spin(b)]) {
      expect(message).toMatch(/cannot make or accept a connection.*await the request/);
      expect(ms).toBeLessThan(500);
    }
  });
});

test.each([
  ['ws', /cannot read a WebSocket/],
  ['memory', /cannot run the peer's worker/],
])('a loop on progress over %s is told what it cannot do', async (transport, problem) => {
  const rig = new Rig(transport);
  onTestFinished(() => rig.close());
  expect(spin((await rig.pair()).a).message).toMatch(problem);
});
