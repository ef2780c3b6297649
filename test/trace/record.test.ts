import { existsSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { readTrace } from '../../src/trace/read-trace.js';
import { checkedSlices, startTraced } from '../support/traces.js';

const ofKind = (slices, wanted) => slices.filter(({ kind }) => kind === wanted);
const unfinished = (slices) =>
  slices.filter((slice) => slice.unfinished && slice.kind !== 'wait' && slice.kind !== 'phase');

test('a trace holds every collective, phase and message, with each send tied to its receive', async () => {
  const { result, path } = startTraced(
    '-H a:2,b:1 -x UCG_PLANC_UCX_ALLREDUCE_ATTR=I:4',
    `await Promise.all([3, 30].map((n) => world.allreduce(new Int32Array(n), new Int32Array(n))));
    // The short message overtakes the long one, which waits for its receive.
    const lengths = [500000, 1, 2];
    const backwards = await world.split({ color: 0, key: -rank });
    if (rank === 0) await Promise.all(lengths.map((n) => backwards.send(new Int8Array(n), { dest: 0, tag: 7 })));
    if (rank === 2) await Promise.all(lengths.map(() => backwards.recv(new Int8Array(500000))));`,
  );
  expect(await result).toMatchObject({ status: 0, stderr: '' });
  const slices = checkedSlices(path);

  const rings = slices.filter(({ name }) => name === 'allreduce 4 (ring)');
  expect(rings.map(({ rank, bytes, algorithm }) => `${rank} ${bytes} ${algorithm}`).sort()).toEqual(
    ['0 12 4', '0 120 4', '1 12 4', '1 120 4', '2 12 4', '2 120 4'],
  );
  expect(slices.filter(({ name }) => name.startsWith('Reduce-scatter'))).toHaveLength(6);
  // A ring of 3 takes 4 steps, each with a third of the data.
  const thirds = ofKind(slices, 'send').filter(({ bytes }) => bytes === 40);
  expect(thirds.map(({ rank, peer }) => `${rank}>${peer}`).sort()).toEqual(
    ['0>1', '1>2', '2>0'].flatMap((pair) => Array(4).fill(pair)),
  );
  expect(ofKind(slices, 'receive').filter(({ tag }) => tag === 7)).toMatchObject(
    [500000, 1, 2].map((bytes) => ({ rank: 2, peer: 0, bytes })),
  );
  const numbers = (kind) => ofKind(slices, kind).map(({ message }) => message);
  expect(numbers('receive').sort()).toEqual(numbers('send').sort());
  expect(ofKind(slices, 'wait').filter(({ name }) => name === 'finalize')).toHaveLength(3);
  expect(slices.filter((slice) => slice.unfinished)).toEqual([]);

  const { header, outcome, spans } = readTrace(path);
  expect(header).toMatchObject({ command: 'job.mjs', hosts: ['a', 'a', 'b'] });
  expect(outcome.status).toBe(0);
  expect(spans).toHaveLength(slices.length);
});

test('a rank that is killed straight after a call still has that call in the trace', async () => {
  const { result, path } = startTraced(
    '-np 2',
    `const answer = rank === 0 && world.recv(new Int8Array(1), { source: 1, tag: 3 });
    await world.barrier();
    if (rank === 1) process.kill(process.pid, 'SIGKILL');
    await answer;`,
  );
  expect((await result).status).toBe(137);
  const slices = checkedSlices(path);
  expect(ofKind(slices, 'collective').find(({ rank }) => rank === 1)).not.toHaveProperty(
    'unfinished',
  );
  const receive = slices.find(({ tag }) => tag === 3);
  expect(receive).toMatchObject({ kind: 'receive', rank: 0, peer: 1 });
  expect(receive.unfinished ?? receive.error).toBeTruthy();
  expect(readTrace(path).outcome).toMatchObject({
    status: 137,
    failure: expect.stringMatching(/rank 1 .* SIGKILL/),
  });
});

test('a deadlock leaves its report, and the sends that never ended', async () => {
  const { result, path } = startTraced(
    '-np 2',
    'await world.ssend(new Int8Array(3), { dest: 1 - rank, tag: 4 });',
  );
  expect((await result).status).toBe(1);
  expect(unfinished(checkedSlices(path)).sort((a, b) => a.rank - b.rank)).toMatchObject([
    { kind: 'send', rank: 0, peer: 1, tag: 4 },
    { kind: 'send', rank: 1, peer: 0, tag: 4 },
  ]);
  expect(readTrace(path).outcome.failure).toMatch(/^deadlock.*0 -> 1 -> 0/);
});

test('a send is still shown as waiting on a rank that outlives its peer', async () => {
  const { result, path } = startTraced(
    '-np 2',
    `if (rank === 1) process.on('SIGTERM', () => {});
    await world.ssend(new Int8Array(3), { dest: 1 - rank });`,
  );
  await result;
  expect(
    unfinished(checkedSlices(path))
      .map(({ rank }) => rank)
      .sort(),
  ).toEqual([0, 1]);
});

// Rank 0's timer keeps the job from being ended as a deadlock.
const HANG = `if (rank === 0) { setInterval(() => {}, 50); await new Promise(() => {}); }
  await world.bcast(new Int8Array(5));`;

test.each([
  ['SIGINT', { status: 130, failure: 'the job was stopped by SIGINT' }],
  ['SIGKILL', { status: undefined, failure: undefined }],
])('after %s to the launcher, the trace shows what was waiting', async (signal, outcome) => {
  const { child, result, path } = startTraced('-np 2', HANG);
  await vi.waitUntil(
    () => existsSync(path) && readFileSync(path, 'utf8').includes('"name":"receive"'),
    { timeout: 50_000 },
  );
  child.kill(signal);
  await result;
  expect(unfinished(checkedSlices(path))).toMatchObject([
    { kind: 'collective', rank: 1, bytes: 5 },
    { kind: 'receive', rank: 1, peer: 0 },
  ]);
  expect(readTrace(path).outcome).toMatchObject(outcome);
});
