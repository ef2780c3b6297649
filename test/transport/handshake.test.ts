import fc from 'fast-check';
import { once } from 'node:events';
import { connect } from 'node:net';
import { runRanks } from 'ucg-emu/testing';
import { Status } from 'ucg-emu/ucp';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { Header, PREAMBLE } from '../../src/transport/frame.js';
import { HELLO, Lobby, PROTOCOL_VERSION } from '../../src/transport/handshake.js';
import { Link } from '../../src/transport/link.js';
import { MemoryTransport } from '../../src/transport/memory/memory-transport.js';
import { Switchboard } from '../../src/transport/switchboard.js';
import { IGNORING_SINK } from '../../src/transport/transport.js';
import { packAddress, unpackAddress } from '../../src/ucp/address.js';
import { bytes, onEachTransport, pattern, roundTrip } from '../ucp/rig.js';

/** What a worker says to one frame before it hangs up. */
function answerTo(worker, fields, text) {
  return new Promise((resolve) => {
    let said = '';
    const receive = (_, payload) => (said += new TextDecoder().decode(payload));
    const sink = { ...IGNORING_SINK, receive, closed: () => resolve(said) };
    const channel = worker.transport.dial(unpackAddress(worker.address), sink);
    channel.send(Object.assign(new Header(HELLO), fields), new TextEncoder().encode(text));
  });
}

onEachTransport((rig) => {
  test.each([
    [{ token: 'guess' }, /token is wrong/],
    [{ id: 'earlier' }, /worker that had this address is gone/],
  ])('an address with %o is refused', async (change, message) => {
    const { a, b, ab } = await rig.pair();
    const stranger = await rig.worker();
    const endpoint = stranger.connect(packAddress({ ...unpackAddress(b.address), ...change }));
    await expect(endpoint.tagSend(bytes(1), 1n)).rejects.toMatchObject({
      status: Status.REJECTED,
      message: expect.stringMatching(message),
    });
    await roundTrip(ab);
    expect([b.tagProbe(1n), a.connections.size, b.connections.size]).toEqual([undefined, 1, 1]);
  });

  test('another version is told so, and anything else is just dropped', async () => {
    const { b, ab } = await rig.pair();
    const code = PROTOCOL_VERSION;
    expect(await answerTo(b, { code: code + 1 }, '{}')).toMatch(`version ${code}, not ${code + 1}`);
    for (const text of ['', 'null', '{"token":5}', `{"token":"${'x'.repeat(5000)}"}`]) {
      expect(await answerTo(b, { code }, text)).toBe('');
    }
    expect(await answerTo(b, { kind: 1, code }, '{}')).toBe('');
    await roundTrip(ab);
  });

  test("a worker's port takes no client, and a listener no worker", async () => {
    const [a, b] = [await rig.worker(), await rig.worker()];
    const contact = unpackAddress(b.address);
    const { sockaddr } = await rig.listen(b);
    for (const address of [contact, packAddress({ ...contact, ...sockaddr })]) {
      const sending = a.connect(address).tagSend(bytes(1), 1n);
      await expect(sending).rejects.toMatchObject({ status: Status.REJECTED });
    }
  });
});

onEachTransport(
  (rig) => {
    test('strangers on a port are dropped, and the job goes on', async () => {
      const { b, ab } = await rig.pair();
      const { host, port } = unpackAddress(b.address);
      const hugeHello = Buffer.concat([
        PREAMBLE,
        bytes(HELLO, 0, 1, 0, 255, 255, 255, 127),
        Buffer.alloc(24),
      ]);
      for (const noise of ['GET / HTTP/1.1\r\nHost: x\r\n\r\n', pattern(100_000), hugeHello]) {
        const socket = connect(port, host)
          .on('error', () => undefined)
          .resume();
        socket.write(noise);
        await new Promise((resolve) => socket.on('close', resolve));
      }
      await roundTrip(ab);
      expect(b.connections.size).toBe(1);
    });

    test('a job runs on it', async () => {
      const { results } = await runRanks({ ranks: 4, transport: rig.transport }, async (world) => {
        const sums = new Int32Array(100_000);
        await world.allreduce(new Int32Array(sums.length).fill(world.rank), sums);
        return [...new Set(sums)];
      });
      expect(results).toEqual([[6], [6], [6], [6]]);
    });
  },
  ['tcp', 'ws'],
);

onEachTransport(
  (rig) => {
    test.each([
      ['http://localhost:8080', '', 'open'],
      ['https://example.org', '', '403'],
      ['http://localhost.example.org', '', '403'],
      ['null', '', '403'],
      ['https://example.org', 'null, HTTPS://example.org/', 'open'],
      ['null', '*', 'open'],
    ])('a page from %s with UCX_WS_ORIGINS=%s: %s', async (origin, list, verdict) => {
      const { sockaddr } = await rig.listen(await rig.worker({ env: { UCX_WS_ORIGINS: list } }));
      const page = new WebSocket(`ws://${sockaddr.host}:${sockaddr.port}`, { origin });
      expect(await once(page, 'open').then(() => 'open', String)).toContain(verdict);
      expect(rig.log).toEqual(
        verdict === 'open' ? [] : [expect.stringContaining('UCX_WS_ORIGINS')],
      );
      page.terminate();
    });
  },
  ['ws'],
);

test('a guest that says nothing is dropped after five seconds', () => {
  vi.useFakeTimers();
  const channel = { destroy: vi.fn() };
  new Lobby(vi.fn()).admit(channel);
  const drops = [4999, 1].map(
    (ms) => (vi.advanceTimersByTime(ms), channel.destroy.mock.calls.length),
  );
  vi.useRealTimers();
  expect(drops).toEqual([0, 1]);
});

test('a link to a peer that has ended fails its sends at once', () => {
  const [link, waiter, error] = [new Link(), { settle: vi.fn() }, new Error('gone')];
  link.closed(error);
  expect([link.send(new Header(1), bytes(), waiter), waiter.settle.mock.calls]).toEqual([
    false,
    [[error]],
  ]);
});

test('two workers that dial each other keep their order, whatever arrives first', async () => {
  const steps = fc.array(fc.oneof(fc.constantFrom('a', 'b'), fc.nat(3)), {
    minLength: 8,
    maxLength: 30,
  });
  const property = fc.asyncProperty(steps, async (script) => {
    const due = [];
    const transport = new MemoryTransport({ schedule: (lane) => due.push(lane) });
    const sides = {};
    for (const id of ['a', 'b']) {
      const got = [];
      const sink = {
        ...IGNORING_SINK,
        receive: ({ id }) => got.push(id),
        closed: (error) => got.push(error),
      };
      const board = new Switchboard(transport, id, 'token', (link) => (link.sink = sink));
      sides[id] = { board, got, sent: [], contact: { ...(await board.listen()), id } };
    }
    for (const step of script) {
      if (typeof step === 'number') {
        due.splice(step % due.length, 1)[0]?.deliverNext();
      } else {
        const { board, sent } = sides[step];
        const header = Object.assign(new Header(1), { id: sent.length });
        sent.push(header.id);
        board.linkTo(sides[step === 'a' ? 'b' : 'a'].contact).send(header, bytes());
      }
    }
    while (due.length > 0) due.shift().deliverNext();
    expect([sides.a.got, sides.b.got]).toEqual([sides.b.sent, sides.a.sent]);
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
});
