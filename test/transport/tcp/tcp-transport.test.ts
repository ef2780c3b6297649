import { createHash } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Header } from '../../../src/transport/frame.js';
import { hostOfDevices } from '../../../src/transport/tcp/devices.js';
import { descriptorOf, withOnRead } from '../../../src/transport/tcp/socket-internals.js';
import { TcpTransport } from '../../../src/transport/tcp/tcp-transport.js';
import { Status } from '../../../src/ucs/status.js';

const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');
const payloadOf = (length, seed) => Buffer.alloc(length, `${seed} is in a pattern of odd length.`);

function recorder() {
  return {
    frames: [],
    ends: [],
    // By its code a frame is never given a place, given one at once, or given one late.
    placeFor: ({ code, length }, firstSight) =>
      code === 1 || (code === 2 && !firstSight) ? { room: new Uint8Array(length) } : undefined,
    receive({ id }, payload) {
      this.frames.push(`${id} ${digest(payload)}`);
    },
    closed(error) {
      this.ends.push(error.status);
    },
  };
}

/** Two connected channels, and what each has been given. */
async function connected(directIo) {
  const transport = new TcpTransport({ devices: '', directIo, keepsProcessAlive: true });
  const [nearSink, farSink] = [recorder(), recorder()];
  let far;
  const acceptor = await transport.listen(undefined, (channel) => {
    far = Object.assign(channel, { sink: farSink });
  });
  const near = transport.dial(acceptor.address, nearSink);
  await vi.waitUntil(() => far && near.remoteAddress, { interval: 1, timeout: 10_000 });
  acceptor.close();
  onTestFinished(() => [near, far].forEach((channel) => channel.destroy()));
  return { near, far, nearSink, farSink, transport, address: acceptor.address };
}

/** Gives what the other side should record. */
function sendFrame(channel, id, length) {
  const header = Object.assign(new Header(1), { id, code: id % 3 });
  const payload = payloadOf(length, id);
  const record = `${id} ${digest(payload)}`;
  if (!channel.send(header, payload)) channel.release(header);
  payload.fill(0);
  return { record };
}

const until = (condition) => vi.waitUntil(condition, { interval: 2, timeout: 30_000 });

describe.each([true, false])('with direct I/O %s', (directIo) => {
  test('frames of every size arrive whole and in order, both ways at once', async () => {
    const { near, far, nearSink, farSink } = await connected(directIo);
    const burst = Array.from({ length: 3000 }, (_, index) => index % 97);
    const lengths = [
      0,
      1,
      4096,
      4097,
      ...burst,
      12 << 20,
      12 << 20,
      12 << 20,
      ...burst,
      131_040,
      131_041,
      3,
    ];
    const [forth, back] = [near, far].map((channel) =>
      lengths.map((length, id) => sendFrame(channel, id, length).record),
    );
    await until(() => nearSink.frames.length + farSink.frames.length === 2 * lengths.length);
    expect(farSink.frames).toEqual(forth);
    expect(nearSink.frames).toEqual(back);
  });

  test('polling delivers without the event loop only with direct I/O', async () => {
    const { near, far, farSink } = await connected(directIo);
    const { record } = sendFrame(near, 2, 100);
    while (far.pollable && farSink.frames.length === 0) far.poll();
    expect(farSink.frames).toEqual(directIo ? [record] : []);
  });

  test('closing first delivers what was sent', async () => {
    const { near, farSink } = await connected(directIo);
    const records = Array.from(
      { length: 40 },
      (_, id) => sendFrame(near, id, id === 5 ? 9 << 20 : 8).record,
    );
    await near.close();
    await until(() => farSink.ends.length > 0);
    expect(farSink).toMatchObject({ frames: records, ends: [Status.ENDPOINT_TIMEOUT] });
  });

  test('a connection cut in mid-transfer resets the receiver', async () => {
    const { near, farSink } = await connected(directIo);
    sendFrame(near, 1, 64 << 20);
    near.destroy();
    await until(() => farSink.ends.length > 0);
    expect(farSink).toMatchObject({ frames: [], ends: [Status.CONNECTION_RESET] });
  });
});

test('it listens on loopback, and dialling a closed port gives NOT_CONNECTED', async () => {
  const { transport, address } = await connected(true);
  expect(address.host).toBe('127.0.0.1');
  const sink = recorder();
  transport.dial(address, sink);
  await until(() => sink.ends.length > 0);
  expect(sink.ends).toEqual([Status.NOT_CONNECTED]);
});

test('polling finds a frame', async () => {
  const { near, far, farSink } = await connected(true);
  await until(() => far.bytesReceived > 0 && near.pollable);
  expect(far.poll()).toBe(false);
  const { record } = sendFrame(near, 3, 100);
  for (let looks = 0; looks < 1e6 && !far.poll(); looks++);
  expect(farSink.frames).toEqual([record]);
});

test.each([{}, { _handle: null }, { _handle: { fd: -1 } }])(
  'a socket whose insides look like %o is left to the public API',
  (socket) => {
    expect([descriptorOf(socket), withOnRead(socket, {})]).toEqual([undefined, undefined]);
  },
);

test('an unknown interface is refused, with those that exist', async () => {
  await expect(hostOfDevices('mlx5_0:1')).rejects.toThrow(
    /UCX_NET_DEVICES="mlx5_0:1".* use one of .*lo/,
  );
});
