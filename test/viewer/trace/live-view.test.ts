import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { serveLiveView } from '../../../src/viewer/trace/live-view.js';
import { unpackSpans } from '../../../src/trace/packed.js';

async function serve() {
  const view = await serveLiveView({ command: 'a.js', hosts: ['n0'], socketOf: [0] }, 0);
  onTestFinished(() => view.close());
  return view;
}

function watch({ url }, options) {
  const socket = new WebSocket(url.replace('http', 'ws'), options);
  const seen = { socket, ended: [], open: [], status: undefined };
  socket.on('message', (text) => {
    const { added, open, outcome } = JSON.parse(text);
    seen.ended.push(...unpackSpans(added).map(({ start }) => start));
    if (open) [seen.open, seen.status] = [unpackSpans(open), outcome.status];
  });
  return seen;
}

const wait = (start, end) => ({ kind: 'wait', name: 'wait', rank: 0, start, end });

test('a page that is opened late sees what an early one saw', async () => {
  const view = await serve();
  const early = watch(view);
  await once(early.socket, 'open');
  view.update({ ended: [wait(1, 2)], open: [wait(3)], outcome: { time: 4 } });
  view.update({ ended: [wait(3, 5)], open: [wait(6)], outcome: { time: 7, status: 1 } });
  for (const page of [early, watch(view)]) {
    await vi.waitUntil(() => page.status === 1, { timeout: 50_000 });
    expect(page).toMatchObject({ ended: [1, 3], open: [{ start: 6 }] });
  }
});

test.each([
  { origin: 'http://other.example' },
  { origin: 'null' },
  { headers: { host: 'other.example' } },
])('the stream is refused to %j', async (options) => {
  const [error] = await once(watch(await serve(), options).socket, 'error');
  expect(error.message).toContain('403');
});
