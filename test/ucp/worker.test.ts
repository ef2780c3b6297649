import { Context, Status } from 'ucg-emu/ucp';
import * as x from 'ucg-emu/ucx';
import { afterEach, expect, test, vi } from 'vitest';
import { Header, NO_PAYLOAD } from '../../src/transport/frame.js';
import { IGNORING_SINK } from '../../src/transport/transport.js';
import { FrameKind } from '../../src/ucp/wire/protocol.js';
import { bytes, LONG, made, onEachTransport, pattern, PEER, room, roundTrip } from './rig.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

onEachTransport((rig) => {
  test('a signal cancels the requests that it was given to, and stops later ones', async () => {
    const { b, ab, ba } = await rig.pair();
    const controller = new AbortController();
    const options = { signal: controller.signal };
    const start = () => [
      b.tagRecv(room(1), 1n, undefined, options),
      ba.streamRecv(room(1), options),
      ab.tagSend(pattern(LONG), 2n, options),
      ab.tagSendSync(bytes(1), 2n, options),
    ];
    const requests = start();
    controller.abort('enough');
    for (const request of [...requests, ...start()]) {
      await expect(request).rejects.toMatchObject({ status: Status.CANCELED, cause: 'enough' });
    }
    await roundTrip(ab);
    expect(b.tagProbe(2n)).toBeUndefined();
  });

  test('an async handler has its message until it is done', async () => {
    const { b, ab } = await rig.pair();
    const parts = [room(1), room(LONG)];
    b.onActiveMessage(1, async (message) => {
      await roundTrip(ab);
      await message.receive(parts);
      await message.replyEndpoint.tagSend(bytes(), 1n);
    });
    await ab.amSend(1, [bytes(9), pattern(LONG)], { reply: true });
    await ab.worker.tagRecv(room(0), 1n);
    expect([parts[0][0], ...parts[1].subarray(0, 2)]).toEqual([9, 1, 2]);
  });

  test('workers of different contexts, or of one, share no messages', async () => {
    const { b, ab } = await rig.pair();
    const others = [await b.context.createWorker(), await rig.worker()];
    ab.tagSend(bytes(1), 1n);
    await ab.flush();
    expect([b, ...others].map((worker) => worker.tagProbe(0n, 0n)?.tag)).toEqual([
      1n,
      undefined,
      undefined,
    ]);
  });
});

onEachTransport(
  (rig) => {
    test('progress gives the work done since it was last called', async () => {
      const { b, ab } = await rig.pair();
      b.onActiveMessage(1, () => undefined);
      ab.amSend(1, bytes());
      await b.wait();
      expect([b.progress(), b.progress()]).toEqual([1, 0]);
    });

    test('a misspelt option gets one warning, and no right one gets any', async () => {
      const { a, b, ab, ba } = await rig.pair();
      ab.amSend(1, bytes(), { reply: true, protocol: 'eager', header: bytes(1) }).cancel();
      for (let i = 0; i < 2; i++) ba.streamRecv(room(1), { waitall: true });
      a.connect(b.address, { errMode: 'peer' }).close({ hard: true });
      expect(rig.log).toEqual([
        '[ucp] WARN streamRecv ignores the unknown option "waitall"; did you mean waitAll?',
        '[ucp] WARN connect ignores the unknown option "errMode"; did you mean errorMode?',
        '[ucp] WARN close ignores the unknown option "hard"; it takes force',
      ]);
    });

    test.each([
      ['peer', PEER, 1, Status.ENDPOINT_TIMEOUT],
      ['none', {}, 0, Status.INPROGRESS],
    ])(
      'keepalive in mode %s, with a peer that is quiet and then deaf',
      async (_, mode, timers, status) => {
        vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
        const { ab, ba } = await rig.pair({}, mode);
        const request = ab.tagSendSync(bytes(1), 1n);
        const rounds = async (count) => {
          for (let round = 0; round < count; round++) await vi.advanceTimersByTimeAsync(20_000);
        };
        await rounds(10);
        expect([vi.getTimerCount(), request.status]).toEqual([timers, Status.INPROGRESS]);
        ba.connection.link.sink = IGNORING_SINK;
        await rounds(5);
        expect([vi.getTimerCount(), request.status]).toEqual([0, status]);
      },
    );

    test('mistakes are named', async () => {
      const { a, ab } = await rig.pair();
      const key = ab.unpackKey(a.context.mapMemory(8).packKey());
      for (const [mistake, message] of [
        [() => ab.tagSend(bytes(1), 1), /bigint/],
        [() => ab.tagSend('text', 1n), /typed array/],
        [() => ab.tagSend({ packedSize: 4, pack: () => 0 }, 1n), /pack must write 1 to 4/],
        [() => ab.put(bytes(1), 0, key), /remote address must be a bigint/],
        [() => ab.put(bytes(1), 0n, {}), /unpackKey/],
        [() => ab.atomicFetch('cswap', 1n, key.address, key), /compare must be/],
        [() => ab.atomicFetch('mul', 1n, key.address, key), /one of add, swap/],
        [() => a.connect({ port: 1 }, { localAddress: { host: 'lo', port: 0 } }), /IP address/],
        [() => a.connect({ port: '80' }), /port must be a number/],
        [() => a.connect(a.address, { errorMode: 'PEER' }), /'none' or 'peer'/],
        [() => new Context({ features: ['tags'] }), /not one of tag, rma/],
      ]) {
        expect(mistake).toThrow(message);
      }
    });

    test("a context's hooks see each request that it makes and that is freed", async () => {
      const hooks = { request_init: (request) => (request.mine = 1), request_cleanup: vi.fn() };
      const context = made(
        x.ucp_init,
        { features: x.UCP_FEATURE_TAG, ...hooks },
        { env: { UCX_TLS: 'memory' } },
      );
      rig.contexts.push(context);
      const request = x.ucp_tag_recv_nbx(
        await made(x.ucp_worker_create, context, null),
        null,
        0,
        1,
        -1,
      );
      for (let i = 0; i < 2; i++) x.ucp_request_free(request);
      expect([request.mine, hooks.request_cleanup.mock.calls.length]).toEqual([1, 1]);
    });
  },
  ['memory'],
);

test('the configuration is read, changed and printed', () => {
  vi.stubEnv('UCX_RNDV_THRESH', '8k')
    .stubEnv('UCX_APP_TLS', 'memory')
    .stubEnv('UCX_JOB_TOKEN', 'shh');
  const config = Object.assign(made(x.ucp_config_read, 'APP', null), { log: vi.fn() });
  const modify = (name, value) => x.ucp_config_modify(config, name, value);
  expect([modify('LOG_LEVEL', 'info'), modify('UNKNOWN', 'x')]).toEqual([x.UCS_OK, x.UCS_OK]);
  for (const size of ['1.5k', '8 k', '8kib', '1p', 'k', '0x10', 'infinity', '']) {
    expect(modify('RNDV_THRESH', size)).toBe(x.UCS_ERR_INVALID_PARAM);
  }
  let text = '';
  x.ucp_config_print(config, { write: (part) => (text += part) }, 'mine', 3);
  const lines = ['# mine', 'UCX_TLS=memory', 'UCX_RNDV_THRESH=8k', 'UCX_LOG_LEVEL=info'];
  expect(text.split('\n')).toEqual(expect.arrayContaining(lines));
  expect(text).not.toContain('shh');
  expect(`# mine\n${made(x.ucp_init, { features: 1 }, config).describeConfig()}`).toBe(text);
});

onEachTransport(
  (rig) => {
    test.for(['PING', 'FLUSH'])(
      'a peer that floods %s and never reads is dropped',
      async (kind) => {
        const { b, ab } = await rig.pair();
        await roundTrip(ab);
        const [connection] = b.connections.values();
        const flood = (count) => {
          const header = new Header(FrameKind[kind]);
          for (let sent = 0; sent < count; sent++) connection.receive(header, NO_PAYLOAD);
        };
        const { channel } = connection.link;
        channel.send = () => true;
        flood(600_000);
        channel.send = () => false;
        flood(524_288);
        expect(connection.link.error).toBeUndefined();
        flood(1);
        expect(connection.link.error.message).toMatch('reads no replies');
      },
    );

    test('connect says what an address is', async () => {
      const worker = await rig.worker();
      expect(() => worker.connect('localhost:1')).toThrow('{ host, port }, not localhost:1');
    });
  },
  ['memory'],
);
