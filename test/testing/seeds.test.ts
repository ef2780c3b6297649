import { expect, test } from 'vitest';
import { exploreSeeds, runRanks, SeedError } from '../../src/testing/index.js';
import { errorOf } from '../mpi/diagnosis/support.js';
import { failureOf, resultsOf } from '../support/ranks.js';
import { startCommand } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

/** Gives rank 0 the others' ranks, in the order that their messages arrive. */
async function arrivals(world) {
  await world.barrier();
  if (world.rank > 0) return world.sendValue(world.rank, { dest: 0 });
  const order = [];
  while (order.length < world.size - 1) order.push(await world.recvValue());
  return order.join('');
}

async function racy(world) {
  if (world.rank > 0) return world.sendValue(world.rank, { dest: 0 });
  const [first] = [await world.recvValue(), await world.recvValue()];
  if (first !== 1) throw new Error('rank 2 came first');
}

test('an any-source race fails under some seed, and under that seed every time', async () => {
  await runRanks({ ranks: 3 }, racy);
  const error = await failureOf(exploreSeeds({ ranks: 3 }, racy));
  expect(error).toBeInstanceOf(SeedError);
  expect(error.message).toContain(`under seed ${error.seed}: rank 0 failed: rank 2 came first`);
  for (let round = 0; round < 20; round++) {
    expect((await errorOf({ ranks: 3, seed: error.seed }, racy)).cause.message).toMatch('first');
  }
});

test('seeds reach every order of arrival', async () => {
  const orders = new Set();
  await exploreSeeds({ ranks: 4, seeds: 60 }, arrivals, ({ results }) => orders.add(results[0]));
  expect([...orders].sort()).toEqual(['123', '132', '213', '231', '312', '321']);
});

test('under some seed, a message that makes four hops beats one that makes one', async () => {
  const relay = async (world) => {
    const { rank } = world;
    if (rank === 0) return [await world.recvValue(), await world.recvValue()][0];
    if (rank === 1) await world.sendValue('direct', { dest: 0 });
    else await world.recvValue();
    await world.sendValue('relayed', { dest: (rank + 1) % 5 });
  };
  const program = (world) => world.allgatherValue(0).then(() => relay(world));
  const winners = new Set();
  await exploreSeeds({ ranks: 5, seeds: 40 }, program, ({ results }) => winners.add(results[0]));
  expect(winners).toEqual(new Set(['direct', 'relayed']));
});

test('no seed lets a message overtake an earlier one from the same rank', async () => {
  const program = async (world) => {
    const values = [1, 'long'.repeat(1 << 16), 3];
    const dest = 1 - world.rank;
    const sends = values.map((value) => world.sendValue(value, { dest }));
    const received = await Promise.all(values.map(() => world.recvValue()));
    await Promise.all(sends);
    expect(received).toEqual(values);
  };
  await exploreSeeds({ ranks: 2, seeds: 20 }, program);
});

test('a seed gives the same run in another process', async () => {
  const seeds = [0, 1, 2, 2 ** 32 + 1];
  const cwd = userProject({
    'main.js': `
      import { runRanks } from 'ucg-emu/testing';
      const runs = ${JSON.stringify(seeds)}.map((seed) => runRanks({ ranks: 9, seed }, ${arrivals}));
      console.log(JSON.stringify(await Promise.all(runs)));`,
  });
  const runs = [];
  for (const seed of seeds) runs.push(await runRanks({ ranks: 9, seed }, arrivals));
  const { stdout } = await startCommand([process.execPath, 'main.js'], { cwd }).result;
  expect(stdout).toBe(`${JSON.stringify(runs)}\n`);
  expect(new Set(runs.map(({ results }) => results[0])).size).toBe(seeds.length);
});

test('a check that throws names its seed, and bad options name none', async () => {
  const check = (_, seed) => expect(seed).not.toBe(8);
  const error = await failureOf(exploreSeeds({ ranks: 2, seeds: [3, 8] }, arrivals, check));
  expect(error.seed).toBe(8);
  for (const options of [{ ranks: 0 }, { ranks: 2, seeds: 0 }, { ranks: 2, seed: 5 }]) {
    expect((await failureOf(exploreSeeds(options, arrivals))).name).toBe('UsageError');
  }
});

test('a delayed link loses the race', async () => {
  const faults = [{ delay: [1, 0], ms: 20 }];
  const [first] = await resultsOf({ ranks: 3, faults }, async (world) => {
    if (world.rank > 0) return world.sendValue(world.rank, { dest: 0 });
    return [await world.recvValue(), await world.recvValue()][0];
  });
  expect(first).toBe(2);
});
