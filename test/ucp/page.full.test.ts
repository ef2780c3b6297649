import { buildSync } from 'esbuild';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Status } from 'ucg-emu/ucp';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage } from '../support/browser.js';
import { ROOT } from '../support/ucg.js';
import { LONG, pattern, Rig, room } from './rig.js';

/** Opens a local page that has the package, bundled as a user would, in `ucp` and `ucx`. */
async function pageWithUcp() {
  const contents = `import * as ucp from 'ucg-emu/ucp'; import * as ucx from 'ucg-emu/ucx';
    Object.assign(globalThis, { ucp, ucx });`;
  const options = { bundle: true, platform: 'browser', write: false };
  const [{ text }] = buildSync({ stdin: { contents, resolveDir: ROOT }, ...options }).outputFiles;
  const html = `<meta charset="utf-8"><link rel="icon" href="data:,"><script>${text}</script>`;
  const server = createServer((_, response) =>
    response.setHeader('content-type', 'text/html').end(html),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchBrowser();
  onTestFinished(async () => {
    await browser.close();
    server.close();
  });
  return openPage(browser, `http://127.0.0.1:${server.address().port}/`);
}

async function inThePage({ port, size }) {
  const { ucp, ucx } = globalThis;
  const context = new ucp.Context();
  const worker = await context.createWorker();
  const server = worker.connect({ port }, { errorMode: 'peer' });
  const [packed, long, echoed] = [new Uint8Array(64), new Uint8Array(size), new Uint8Array(size)];
  await worker.tagRecv(packed, 1n);
  await worker.tagRecv(long, 2n);
  await server.streamSend(long);
  await server.streamRecv(echoed, { waitAll: true });
  const key = server.unpackKey(packed);
  const old = {};
  await ucx.ucp_atomic_fadd32(server, 2, key.address, key, old);
  await server.amSend(1, new TextEncoder().encode('from a page'));
  await server.close();

  const listening = await worker.listen({ onAccept() {} }).catch(({ status }) => status);
  const local = await new ucp.Context({ env: { UCX_TLS: 'memory' } }).createWorker();
  const neighbour = await local.context.createWorker();
  neighbour.connect(local.address).tagSend(long, 3n);
  const { length } = await local.tagRecv(new Uint8Array(size), 3n);
  await context.close();
  const intact = echoed.every((byte, index) => byte === (index % 251) + 1);
  return { intact, old: old.value, listening, length };
}

test('a page is a UCP client of a Node listener', async () => {
  const { page, problems } = await pageWithUcp();
  const rig = new Rig('ws');
  onTestFinished(() => rig.close());
  const worker = await rig.worker();
  const [size, counter, texts] = [6 * LONG, Uint32Array.of(40), []];
  worker.onActiveMessage(1, ({ data }) => texts.push(new TextDecoder().decode(data)));
  const { address } = await worker.listen({
    async onAccept(client) {
      const buffer = room(size);
      client.tagSend(worker.context.mapMemory(counter).packKey(), 1n);
      client.tagSend(pattern(size), 2n);
      await client.streamRecv(buffer, { waitAll: true });
      client.streamSend(buffer);
    },
  });
  const result = await page.evaluate(inThePage, { port: address.port, size });
  expect(result).toEqual({ intact: true, old: 40, listening: Status.UNSUPPORTED, length: size });
  expect({ counter: counter[0], texts, problems }).toEqual({
    counter: 42,
    texts: ['from a page'],
    problems: [],
  });
});
