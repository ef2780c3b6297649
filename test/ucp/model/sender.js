// One round's sender: node sender.js SEED PORT ADDRESS. Its last act is to print how each
// operation has ended.
import { writeSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { Context } from 'ucg-emu/ucp';
import { ucp_worker_fence } from 'ucg-emu/ucx';
import { Buffers, dataOf, KEY_TAG, planOf } from './plan.js';

const [seed, port, address] = process.argv.slice(2);
const { operations, ending, byAddress, env } = planOf(Number(seed));
const worker = await new Context({ env }).createWorker();
const peer = worker.connect(byAddress ? Buffer.from(address, 'hex') : { port: Number(port) }, {
  errorMode: 'peer',
});
const packed = new Uint8Array(64);
await Promise.all([peer.tagSend(worker.address, KEY_TAG), worker.tagRecv(packed, KEY_TAG)]);
const key = peer.unpackKey(packed);

const calls = {
  tag: (data, index) => peer.tagSend(data, BigInt(index)),
  sync: (data, index) => peer.tagSendSync(data, BigInt(index)),
  stream: (data) => peer.streamSend(data),
  am: (data, index) => peer.amSend(1, data, { header: Uint32Array.of(index) }),
  put: (data, _, at) => peer.put(data, at, key),
  get: (data, _, at) => peer.get(data.fill(0), at, key),
};

const [requests, wrongGets, buffers] = [[], [], new Buffers()];
let at = key.address;
for (const [index, operation] of operations.entries()) {
  const { kind, size, cancel, awaited, fenced } = operation;
  const data = dataOf(operation, index);
  if (fenced) ucp_worker_fence(worker);
  const request = buffers.watch(calls[kind](data, index, at), data, ({ error }) => {
    if (kind === 'get' && !error && !data.equals(dataOf(operation, index))) wrongGets.push(index);
  });
  requests.push(request);
  if (kind === 'put' || kind === 'get') at += BigInt(size);
  if (cancel === 'soon') await turn();
  if (cancel) request.cancel();
  if (awaited) await request.catch(() => undefined);
}

if (ending === 'close') await peer.close();
if (ending === 'force') await peer.close({ force: true });
if (ending === 'shut down') await worker.close();
if (ending !== 'exit') await Promise.allSettled(requests);
const statuses = requests.map(({ status }) => status);
writeSync(1, JSON.stringify({ statuses, wrongGets, touched: buffers.touched }));
process.exit();
