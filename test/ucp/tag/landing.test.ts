// An eager message that arrives in pieces.
import { expect, onTestFinished, test } from 'vitest';
import { FrameParser } from '../../../src/transport/frame-parser.js';
import { Header, HEADER_BYTES, PREAMBLE, writeHeader } from '../../../src/transport/frame.js';
import { Context, Status, UcxError } from '../../../src/ucp/index.js';
import { FrameKind } from '../../../src/ucp/wire/protocol.js';

const DATA = Uint8Array.from({ length: 3000 }, (_, index) => 1 + (index % 251));

/** A worker, and a function that gives it the next third of a message with tag 7. */
async function arrivingInThirds() {
  const context = new Context({ env: { UCX_TLS: 'memory' } });
  onTestFinished(() => context.close());
  const worker = await context.createWorker();
  const { link } = worker.connect(worker.address).connection;
  const parser = new FrameParser({ sink: link });
  const head = new Uint8Array(HEADER_BYTES);
  const header = Object.assign(new Header(FrameKind.TAG_EAGER), { low: 7, length: DATA.length });
  writeHeader(header, new DataView(head.buffer), 0);
  const pieces = [0, 1000, 2000].map((start) => DATA.subarray(start, start + 1000));
  pieces[0] = Uint8Array.of(...PREAMBLE, ...head, ...pieces[0]);
  return { worker, link, next: () => parser.push(pieces.shift()) };
}

test.each([0, 1, 2, 3])('a receive posted after %i of 3 pieces gets it whole', async (early) => {
  const { worker, next } = await arrivingInThirds();
  for (let piece = 0; piece < early; piece++) next();
  const buffer = new Uint8Array(3001);
  const request = worker.tagRecv(buffer, 7n);
  for (let piece = early; piece < 3; piece++) next();
  expect(await request).toEqual({ tag: 7n, length: 3000 });
  expect(buffer).toEqual(Uint8Array.of(...DATA, 0));
});

test('a buffer that is too short is left alone', async () => {
  const { worker, next } = await arrivingInThirds();
  const buffer = new Uint8Array(2999);
  const request = worker.tagRecv(buffer, 7n);
  for (let piece = 0; piece < 3; piece++) next();
  expect([request.status, buffer.some(Boolean)]).toEqual([Status.MESSAGE_TRUNCATED, false]);
});

test('a receive that is half filled is past cancelling, and fails with its connection', async () => {
  const { worker, link, next } = await arrivingInThirds();
  const request = worker.tagRecv(new Uint8Array(3000), 7n);
  next();
  request.cancel();
  link.closed(new UcxError(Status.CONNECTION_RESET));
  await expect(request).rejects.toMatchObject({ status: Status.CONNECTION_RESET });
});

test.each([
  [1, 3000],
  [2, 3000],
  [0, 1],
])(
  'a receive posted after %i of 3 pieces, with room for %i, fails if the third never comes',
  async (early, length) => {
    const { worker, link, next } = await arrivingInThirds();
    for (let piece = 0; piece < early; piece++) next();
    const [request, bystander] = [7n, 8n].map((tag) => worker.tagRecv(new Uint8Array(length), tag));
    for (let piece = early; piece < 1; piece++) next();
    link.closed(new UcxError(Status.CONNECTION_RESET));
    await expect(request).rejects.toMatchObject({ status: Status.CONNECTION_RESET });
    expect(bystander.done).toBe(false);
  },
);
