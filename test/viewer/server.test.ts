import { request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { servePage } from '../../src/viewer/server.js';

async function serve(options = {}) {
  const server = await servePage({ html: () => '<p>page</p>', port: 0, ...options });
  onTestFinished(() => server.close());
  return new URL(server.url);
}

function ask({ hostname, port }, options = {}) {
  return new Promise((resolve, reject) => {
    const onResponse = async (response) => {
      resolve({ status: response.statusCode, body: (await response.toArray()).join('') });
    };
    request({ hostname, port, agent: false, ...options }, onResponse)
      .on('error', reject)
      .end();
  });
}

test('it serves the page on loopback, and nothing else', async () => {
  const url = await serve();
  expect(url.hostname).toBe('127.0.0.1');
  expect(await ask(url, { path: '/?a=1' })).toEqual({ status: 200, body: '<p>page</p>' });
  for (const path of ['/package.json', '/../package.json', '/%2e%2e/ucg.js', '//', '/pages/']) {
    expect((await ask(url, { path })).status, path).toBe(404);
  }
  expect((await ask(url, { method: 'POST' })).status).toBe(405);
});

test('it refuses a foreign Host or Origin, for the page and for a WebSocket', async () => {
  const upgrade = (_, socket) => socket.end('HTTP/1.1 204 No Content\r\n\r\n');
  const url = await serve({ upgrade });
  const statuses = async (headers) => {
    const socket = { ...headers, Connection: 'Upgrade', Upgrade: 'websocket' };
    return [(await ask(url, { headers })).status, (await ask(url, { headers: socket })).status];
  };
  expect(await statuses({ Origin: url.origin })).toEqual([200, 204]);
  expect(await statuses({ Host: `localhost:${url.port}` })).toEqual([200, 204]);
  for (const Host of ['site.example', `127.0.0.1.site.example:${url.port}`]) {
    expect(await statuses({ Host }), Host).toEqual([403, 403]);
  }
  for (const Origin of ['http://site.example', 'null', 'http://127.0.0.1:1']) {
    expect(await statuses({ Origin }), Origin).toEqual([403, 403]);
  }
});

test('a page that cannot be made is an error in plain text', async () => {
  const url = await serve({ html: () => Promise.reject(new Error('no <b>page</b>')) });
  const response = await fetch(url);
  expect([response.status, await response.text()]).toEqual([500, 'no <b>page</b>\n']);
  expect(response.headers.get('content-type')).toMatch(/^text\/plain/);
});

test('a port in use is named', async () => {
  const { port } = await serve();
  await expect(serve({ port: Number(port) })).rejects.toThrow(`port ${port} is in use`);
});
