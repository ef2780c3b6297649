// Real processes, which run test/ucp/peer.js against a listener in this one.
import { Status } from 'ucg-emu/ucp';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sortedLines, startCommand, ucg } from '../support/ucg.js';
import { bytes, LONG, onEachTransport, room, until } from './rig.js';

const [KEY, STOP] = [1n, 9n];

onEachTransport(
  (rig) => {
    const start = (...args) =>
      startCommand([process.execPath, 'test/ucp/peer.js', ...args], {
        env: { UCX_TLS: rig.transport },
      });

    /** Starts peers in a role, and gives their endpoints. */
    async function peers(role, count, { env, onError } = {}) {
      const worker = await rig.worker({ env });
      const endpoints = [];
      const onRequest = (request) => endpoints.push(request.accept({ errorMode: 'peer', onError }));
      const { address } = await worker.listen({ onRequest });
      const started = Array.from({ length: count }, () => start(role, `${address.port}`));
      onTestFinished(() => started.forEach(({ child }) => child.kill('SIGKILL')));
      await until(() => endpoints.length === count);
      return { worker, endpoints, started };
    }

    test('8 processes fetch 80,000 different values, and a cswap lock protects a counter', async () => {
      const { worker, endpoints, started } = await peers('count', 8);
      const cells = new BigUint64Array(3);
      const key = worker.context.mapMemory(cells).packKey();
      for (const endpoint of endpoints) endpoint.tagSend(key, KEY);
      const results = await Promise.all(started.map(({ result }) => result));
      expect(results.map(({ status, stderr }) => [status, stderr])).toEqual(Array(8).fill([0, '']));
      const values = results.flatMap(({ stdout }) => stdout.trim().split(' '));
      expect([values.length, new Set(values).size]).toEqual([80_000, 80_000]);
      expect([...cells]).toEqual([80_000n, 0n, 8n * 50n]);
    });

    test('SIGKILL in mid-transfer fails all that depends on the peer, once each, within 2 s', async () => {
      const onError = vi.fn();
      const {
        worker,
        endpoints: [peer],
        started,
      } = await peers('serve', 1, { onError });
      const [packed, big] = [room(64), new Uint8Array(256 * LONG)];
      await worker.tagRecv(packed, KEY);
      const key = peer.unpackKey(packed);
      await until(() => worker.tagProbe(2n));
      const requests = [worker.tagRecv(big, 2n)];
      peer.tagSend(bytes(), STOP);
      await until(() => big[0] === 1);
      expect(requests[0].done).toBe(false);
      const { child } = started[0];
      requests.push(
        peer.tagSend(room(LONG), 3n),
        peer.tagSendSync(bytes(1), 3n),
        peer.streamRecv(room(1)),
        peer.streamSend(big),
        peer.amSend(1, room(LONG)),
        peer.get(room(8), key.address, key),
        peer.atomicFetch('add', 1n, key.address, key),
        peer.flush(),
        worker.flush(),
      );
      const ends = requests.map((request) => vi.fn(() => request.status));
      requests.forEach((request, index) => request.whenDone(ends[index]));
      const killed = performance.now();
      child.kill('SIGKILL');
      await Promise.allSettled(requests);
      expect(performance.now() - killed).toBeLessThan(2000);
      await worker.close();
      const outcomes = ends.map(({ mock }) => mock.results.map(({ value }) => value));
      expect(outcomes).toEqual(requests.map(() => [Status.CONNECTION_RESET]));
      expect(onError).toHaveBeenCalledOnce();
    });

    test('keepalive leaves an idle peer alone, and catches a stopped one', async () => {
      const {
        worker,
        endpoints: [peer],
        started,
      } = await peers('serve', 1, { env: { UCX_KEEPALIVE_INTERVAL: '600ms' } });
      const { child } = started[0];
      await worker.tagRecv(room(64), KEY);
      const request = peer.tagSendSync(bytes(1), 3n);
      await new Promise((resolve) => setTimeout(resolve, 3000));
      expect(request.done).toBe(false);
      child.kill('SIGSTOP');
      await expect(request).rejects.toThrow(/silent for 1800 ms/);
    });

    test('after close, no socket or timer keeps Node alive', async () => {
      expect(await start('close').result).toEqual({ status: 0, stdout: '[]\n', stderr: '' });
    });

    test('memory stays bounded while 2 GiB are thrown at a peer that reads nothing', async () => {
      const { status, stdout } = await start('flood').result;
      expect(status).toBe(0);
      expect(Number(stdout)).toBeGreaterThan(3 * 60);
      expect(Number(stdout)).toBeLessThan(3 * 64 + 32);
    });
  },
  ['tcp', 'ws'],
);

test('ucg run works over ws', async () => {
  const { status, stdout, stderr } = await ucg('run -np 3 -x UCX_TLS=ws examples/ring.ts');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(sortedLines(stdout).at(-1)).toBe('The token is back, signed by 0, 1, 2');
});
