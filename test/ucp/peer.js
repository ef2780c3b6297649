// The other process of processes.full.test.ts and spin.full.test.ts: node peer.js ROLE [PORT]
import { openSync, writeSync } from 'node:fs';
import { connect } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Context } from 'ucg-emu/ucp';

const [KEY, STOP] = [1n, 9n];
const context = new Context();
const worker = await context.createWorker();
const dial = (port = Number(process.argv[3])) => worker.connect({ port }, { errorMode: 'peer' });

const roles = {
  async count() {
    const [server, packed] = [dial(), new Uint8Array(64)];
    await worker.tagRecv(packed, KEY);
    const key = server.unpackKey(packed);
    const [next, lock, counter] = [0n, 8n, 16n].map((offset) => key.address + offset);
    const values = [];
    while (values.length < 10_000) {
      const batch = Array.from({ length: 10 }, () => server.atomicFetch('add', 1n, next, key));
      values.push(...(await Promise.all(batch)));
    }
    for (let turn = 0; turn < 50; turn++) {
      while (await server.atomicFetch('cswap', 1n, lock, key, { compare: 0n }));
      const cell = new BigUint64Array(1);
      await server.get(cell, counter, key);
      await server.put(BigUint64Array.of(cell[0] + 1n), counter, key);
      await server.atomicFetch('swap', 0n, lock, key);
    }
    console.log(values.join(' '));
    await server.close();
    await context.close();
  },

  /** Offers a long message, and idles until it is told to stop in its tracks. */
  async serve() {
    const [server, long] = [dial(), new Uint8Array(2 ** 28)];
    long[0] = 1;
    server.tagSend(context.mapMemory(8).packKey(), KEY);
    server.tagSend(long, 2n);
    await worker.tagRecv(new Uint8Array(0), STOP);
    process.kill(process.pid, 'SIGSTOP');
  },

  /** Starts short operations, and then never lets the event loop turn again. */
  async compute() {
    const [server, packed, one] = [dial(), new Uint8Array(64), Uint8Array.of(1)];
    await worker.tagRecv(packed, KEY);
    const key = server.unpackKey(packed);
    for (let i = 0n; i < 200n; i++) {
      server.put(one, key.address + i, key);
      server.amSend(1, one);
      server.tagSend(one, 2n);
      server.streamSend(one);
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  },

  /** Prints why it cannot dial once it has used up its descriptors. */
  async starve() {
    const other = await context.createWorker();
    try {
      for (;;) openSync('/dev/null');
    } catch {
      const send = worker.connect(other.address).tagSend(new Uint8Array(1), 1n);
      await send.catch(({ message }) => writeSync(1, message));
      await context.close();
    }
  },

  /** Prints what is still open after closing in the middle of everything. */
  async close() {
    const other = await context.createWorker();
    const requests = [];
    const { address } = await other.listen({ onRequest: (request) => requests.push(request) });
    const [accepted] = [dial(address.port), dial(address.port)];
    const stranger = connect(address.port, address.host)
      .on('error', () => undefined)
      .resume();
    while (requests.length < 2) await other.wait();
    for (const request of requests.slice(1)) request.accept();
    await worker.connect(other.address, { errorMode: 'peer' }).tagSend(new Uint8Array(1), 1n);
    accepted.tagSendSync(new Uint8Array(1), 1n);
    dial(address.port);
    await context.close();
    while (!stranger.closed) await new Promise((resolve) => setTimeout(resolve, 10));
    await new Promise((resolve) => setTimeout(resolve, 100));
    await new Promise(setImmediate);
    const open = process.getActiveResourcesInfo().filter((kind) => /TCP|Timeout/.test(kind));
    console.log(JSON.stringify(open));
  },

  /** Prints how many MiB of buffers the two sides hold. */
  async flood() {
    const other = await context.createWorker();
    const [endpoint, data, held] = [worker.connect(other.address), new Uint8Array(2 ** 17), []];
    other.onActiveMessage(1, (message) => (message.hold(), held.push(message)));
    for (let sent = 0; sent < 2 ** 31; sent += 3 * data.length) {
      endpoint.tagSend(data, 1n);
      endpoint.streamSend(data);
      endpoint.amSend(1, data);
    }
    await Promise.all([endpoint.tagSend(data, 2n), other.tagRecv(data, 2n)]);
    setFlagsFromString('--expose-gc');
    for (let round = 0; round < 3; round++) {
      runInNewContext('gc')();
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    console.log(Math.round(process.memoryUsage().arrayBuffers / 2 ** 20));
    await context.close();
  },
};

await roles[process.argv[2]]();
