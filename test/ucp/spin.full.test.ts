// Rules 2 and 3, and C's loop on progress, against test/ucp/peer.js in another process.
import { Status } from 'ucg-emu/ucp';
import { expect, onTestFinished, test } from 'vitest';
import { startCommand } from '../support/ucg.js';
import { bytes, onEachTransport, room, until } from './rig.js';

async function withPeer(rig, role, env) {
  const worker = await rig.worker({ env });
  let peer;
  const { address } = await worker.listen({ onAccept: (endpoint) => (peer = endpoint) });
  const command = [process.execPath, 'test/ucp/peer.js', role, `${address.port}`];
  const started = startCommand(command, { env: { UCX_TLS: rig.transport } });
  onTestFinished(() => started.child.kill('SIGKILL'));
  await until(() => peer);
  return { worker, peer, ...started };
}

onEachTransport(
  (rig) => {
    test('short sends of every kind arrive while their sender computes', async () => {
      const { worker, peer } = await withPeer(rig, 'compute');
      const [memory, stream] = [new Uint8Array(200), room(200)];
      let handled = 0;
      worker.onActiveMessage(1, () => handled++);
      peer.tagSend(worker.context.mapMemory(memory).packKey(), 1n);
      for (let i = 0; i < 200; i++) await worker.tagRecv(room(1), 2n);
      await peer.streamRecv(stream, { waitAll: true });
      expect([handled, memory.every(Boolean)]).toEqual([200, true]);
    });

    test('a process that has no descriptor left says so as it dials', async () => {
      const script = 'ulimit -n 100; exec "$0" test/ucp/peer.js starve';
      const env = { UCX_TLS: rig.transport };
      const { stdout } = await startCommand(['sh', '-c', script, process.execPath], { env }).result;
      expect(stdout).toMatch(/EMFILE.*run out of file descriptors; raise its `ulimit -n`/);
    });
  },
  ['tcp', 'ws'],
);

onEachTransport(
  (rig) => {
    test('a loop on progress sees a peer fall silent', async () => {
      const env = { UCX_KEEPALIVE_INTERVAL: '300ms' };
      const { worker, peer, child } = await withPeer(rig, 'serve', env);
      await worker.tagRecv(room(64), 1n);
      child.kill('SIGSTOP');
      const request = peer.tagSendSync(bytes(1), 3n);
      while (!request.done) worker.progress();
      expect(request.error).toMatchObject({
        status: Status.ENDPOINT_TIMEOUT,
        message: expect.stringContaining('silent'),
      });
    });

    test('a send ends only when a peer that is stopped has room for it', async () => {
      const { worker, peer, child } = await withPeer(rig, 'serve');
      await worker.tagRecv(room(64), 1n);
      child.kill('SIGSTOP');
      const sends = Array.from({ length: 10 }, () => peer.tagSend(room(10_000), 3n));
      expect(sends.filter(({ done }) => done)).toHaveLength(7);
      expect(peer.tagSend(bytes(1), 3n, { immediate: true }).status).toBe(Status.NO_RESOURCE);
      child.kill('SIGCONT');
      await Promise.all(sends);
    });
  },
  ['tcp'],
);
