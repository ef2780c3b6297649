import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { doubleBinaryTree } from '../../../examples/algorithms/double-binary-tree.js';
import { exploreSeeds, runRanks } from '../../../src/testing/index.js';
import { runModules } from '../../../src/testing/run-modules.js';
import { failureOf, pause } from '../../support/ranks.js';
import { bothTimes } from './agreement.js';

// Between nodes, n bytes take 1 + n/1000 + 10 + 1 µs from one call to the end of the other.
const link = { latencyUs: 10, overheadUs: 1, gapUs: 0, bandwidthGBps: 1 };
const platform = {
  version: 1,
  levels: { socket: link, node: link, network: link },
  rendezvousBytes: 10_000,
  sharedCard: false,
};
const on = (nodes, more) => ({ nodes, ppn: 1, platform, ...more });
const bytes = (length) => new Uint8Array(length);
const nowUs = (world) => Math.round(1e9 * world.wtime()) / 1000;

/** Each rank's clock when its part has ended. */
async function endsOf(parts, more) {
  const { results } = await runRanks(on(parts.length, more), async (world) => {
    await parts[world.rank](world);
    return nowUs(world);
  });
  return results;
}

const after = (us, part) => (world) => world.compute(us / 1e6).then(() => part(world));
const send =
  (length, dest = 1) =>
  (world) =>
    world.send(bytes(length), { dest });
const recv = (length, source) => (world) => world.recv(bytes(length), source && { source });

test('a short message leaves at once, and a long or synchronous one waits for its receive', async () => {
  expect(await endsOf([send(2000), recv(2000)])).toEqual([3, 14]);
  expect(await endsOf([send(2000), after(100, recv(2000))])).toEqual([3, 101]);
  // The answer to the offer takes 12 µs.
  expect(await endsOf([send(20_000), after(100, recv(20_000))])).toEqual([133, 144]);
  const ssend = (world) => world.ssend(bytes(2000), { dest: 1 });
  expect(await endsOf([ssend, after(100, recv(2000))])).toEqual([115, 126]);
});

test('a message travels while its receiver computes', async () => {
  const overlap = (world) => Promise.all([recv(20_000)(world), world.compute(100e-6)]);
  expect(await endsOf([send(20_000), overlap])).toEqual([45, 101]);
});

test('so does a collective that has been started', async () => {
  const { results } = await runRanks(on(2), async (world) => {
    const pending = world.bcast(bytes(9000));
    for (let round = 0; round < 30; round++) await world.compute(1e-6);
    await pending;
    return nowUs(world);
  });
  expect(results).toEqual([31, 31]);
});

test('a receive from any rank takes the message that arrives first, not the one sent first', async () => {
  const sources = [];
  const twice = async (world) => {
    for (const buffer of [bytes(1), bytes(1)]) sources.push((await world.recv(buffer)).source);
  };
  await endsOf([twice, after(50, send(1, 0)), after(20, send(1, 0))]);
  expect(sources).toEqual([2, 1]);
});

test('a short message does not overtake a long one', async () => {
  const both = (world) => Promise.all([send(9000)(world), send(20_000)(world), send(1)(world)]);
  const counts = [];
  const thrice = async (world) => {
    while (counts.length < 3) counts.push((await world.recv(bytes(20_000))).count);
  };
  await endsOf([both, thrice]);
  expect(counts).toEqual([9000, 20_000, 1]);
});

test('probing, polling and reading the clock all let time pass', async () => {
  const late = after(1e6, send(0));
  const probe = (world) => world.probe().then(() => recv(0)(world));
  const poll = async (world) => {
    while (!(await world.iprobe()));
    await recv(0)(world);
  };
  const spin = (world) => {
    while (world.wtime() < 0.001);
  };
  expect((await endsOf([late, probe]))[1]).toBe(1e6 + 12);
  const [, polled] = await endsOf([late, poll]);
  expect(polled).toBeGreaterThanOrEqual(1e6 + 12);
  expect(polled).toBeLessThan(1.011e6);
  expect((await endsOf([spin]))[0]).toBeCloseTo(1000, -1);
});

test('polls that are no long wait take 0.1 µs each, or else get a warning', async () => {
  const polls = (count) => async (world) => {
    for (let poll = 0; poll < count; poll++) await world.iprobe();
  };
  const lines = [];
  const log = (line) => lines.push(line);
  expect(await endsOf([polls(1000)], { log })).toEqual([100]);
  // Hurried, these would take 2 s.
  expect((await endsOf([polls(3500)], { log, compute: 'measured' }))[0]).toBeLessThan(1.9e6);
  expect(lines).toEqual([]);
  await endsOf([polls(1100)], { log });
  expect(lines).toEqual([expect.stringContaining('rank 0 polled 1100 times')]);
});

test('a message ends the hurry of a loop that polls many ranks in turn', async () => {
  const sweep = async (world) => {
    for (let tag = 0; !(await world.iprobe({ tag })); tag = (tag + 1) % 500);
    await recv(0)(world);
  };
  const [, end] = await endsOf([after(10_000, send(0)), sweep]);
  // The poll under way takes 1%, and one more sweep 50 µs.
  expect(end).toBeLessThan(1.01 * 10_012 + 52);
});

test("a rank's timers and files take no simulated time, and do not upset the order", async () => {
  const slowly = async (world) => {
    await pause();
    await readFile(new URL(import.meta.url));
    await send(0)(world);
  };
  expect(await endsOf([slowly, recv(0), (world) => world.compute(1)])).toEqual([1, 12, 1e6]);
});

test('a run repeats exactly, and its trace has the times', async () => {
  const run = () =>
    runRanks({ nodes: 3, ppn: 2, platform: 'ethernet' }, async (world) => {
      await world.compute(world.rank / 1000);
      await world.allgatherValue(world.rank);
      return world.wtime();
    });
  const first = await run();
  expect(await run()).toEqual(first);
  expect(first.trace.collectives.find(({ rank }) => rank === 4).timeUs).toBe(4000);
  expect(first.timeUs).toBeCloseTo(1e6 * Math.max(...first.results), 6);
});

test('measured computing counts for its own rank, side by side with the others', async () => {
  const { results } = await runRanks(on(3, { compute: 'measured' }), (world) => {
    const [before, start] = [process.cpuUsage(), performance.now()];
    const cpuUs = () => Object.values(process.cpuUsage(before)).reduce((a, b) => a + b);
    while (world.rank === 1 && cpuUs() < 50_000);
    return { took: 1000 * (performance.now() - start), at: nowUs(world) };
  });
  expect(results[1].at).toBeGreaterThan(Math.min(50_000, results[1].took) / 4);
  expect(results[2].at).toBeLessThan(results[1].at);
});

test.for([
  { collective: 'allreduce', algorithm: 'ring', bytes: 512 * 1024 },
  { collective: 'allreduce', algorithm: 'recursive-doubling', bytes: 64 },
  { collective: 'scatterv', algorithm: 2, bytes: 4096 },
  { collective: 'allreduce', algorithm: doubleBinaryTree.name, bytes: 32 * 1024 },
])('$collective $algorithm takes the time that the simulator gives', async (call) => {
  const cluster = { platform: 'infiniband', nodes: 3, ppn: 2, algorithms: [doubleBinaryTree] };
  const { timeUs, predicted } = await bothTimes({ ...cluster, ...call });
  expect(timeUs).toBeCloseTo(predicted.timeUs, 6);
});

test('a delay is in simulated time, and a killed rank ends the run', async () => {
  const faults = [{ delay: [0, 1], ms: 60_000 }];
  expect(await endsOf([send(0), recv(0)], { faults })).toEqual([1, 60e6 + 12]);
  const run = runRanks(on(4, { faults: [{ kill: 2, atStep: 1 }] }), (world) => world.barrier());
  expect((await failureOf(run)).message).toBe('rank 2 failed: it was killed at step 1');
});

test("the platform's threshold decides whether two sends deadlock; a long wait is none", async () => {
  const swap = (length) => async (world) => {
    await world.compute(3600 * world.rank);
    await send(length, 1 - world.rank)(world);
    await recv(length)(world);
  };
  await runRanks(on(2), swap(9999));
  const { name, message } = await failureOf(runRanks(on(2), swap(10_000)));
  expect(name).toBe('DeadlockError');
  expect(message).toMatch(/rank 1 waits for rank 0 to receive in send .*simulation\.test\.ts:\d+/);
});

test('a mismatch is found', async () => {
  const run = runRanks(on(2), (world) => world.bcast(bytes(1 + world.rank)));
  expect((await failureOf(run)).name).toBe('MismatchError');
});

test('the timeline and the share spent waiting follow the simulated clock', async () => {
  const { timeline, waitingShare } = await runModules(
    on(2, { spans: true }),
    async (rank, init) => {
      const world = await init();
      await (rank === 0 ? after(86, send(2000)) : recv(2000))(world);
      await world.finalize();
    },
  );
  const spans = timeline.spans.filter(({ kind }) => kind !== 'wait');
  expect(spans).toMatchObject([
    { kind: 'receive', rank: 1, start: 0, end: 99_000, message: spans[1].message },
    { kind: 'send', rank: 0, start: 86_000, end: 89_000 },
  ]);
  expect(timeline.outcome).toMatchObject({ time: 100_000, status: 0 });
  expect(waitingShare).toBeCloseTo(1 - 86 / 200, 9);
});

test.for([
  [{ platform: 'ethernt' }, /did you mean.*ethernet/i],
  [{ platform: { version: 1 } }, /platform.*levels/],
  [{ platform, compute: 'declare' }, /did you mean.*declared/i],
  [{ platform, transport: 'tcp' }, /takes the place of the tcp transport/],
  [{ platform, seed: 1 }, /no seed can/],
])('wrong options %# are refused', async ([options, message]) => {
  await expect(runRanks({ ranks: 2, ...options }, () => undefined)).rejects.toThrow(message);
});

test('seeds cannot be explored on a platform', async () => {
  await expect(exploreSeeds(on(2), () => undefined)).rejects.toThrow(/platform/);
});
