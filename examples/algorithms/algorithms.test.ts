import type { Algorithm, Communicator } from 'ucg-emu';
import { runRanks, verifyAlgorithm } from 'ucg-emu/testing';
import { expect, test } from 'vitest';
import { doubleBinaryTree } from './double-binary-tree.js';
import { swing } from './swing.js';
import { windowedChain } from './windowed-chain.js';

const COUNT = 100_000;
const indexes = Int32Array.from({ length: COUNT }, (_, index) => index);

function runWith<Result>(
  algorithm: Algorithm,
  ranks: number,
  program: (world: Communicator) => Promise<Result>,
) {
  return runRanks({ ranks, algorithms: [algorithm], policy: () => algorithm.id, seed: 1 }, program);
}

async function sumsRightly(world: Communicator) {
  const sums = new Int32Array(COUNT);
  const mine = indexes.map((index) => index + world.rank);
  await world.allreduce(mine, sums);
  const { size } = world;
  return sums.every((sum, index) => sum === size * index + (size * (size - 1)) / 2);
}

test.each([windowedChain, swing, doubleBinaryTree])('$name is right on 1 to 8 ranks', (algorithm) =>
  verifyAlgorithm(algorithm, { ranks: [1, 8] }),
);

test('the chain passes seven segments from each rank to the next', async () => {
  const { results, trace } = await runWith(windowedChain, 4, async (world) => {
    const data = world.rank === 2 ? indexes : new Int32Array(COUNT);
    await world.bcast(data, { root: 2 });
    return data.every((value, index) => value === index);
  });
  expect(results).toEqual([true, true, true, true]);
  const pairs = trace.messages.map(({ src, dst }) => `${src}>${dst}`).sort();
  expect(pairs).toEqual(['0>1', '2>3', '3>0'].flatMap((pair) => Array(7).fill(pair)));
});

test("swing's partners are 1, -1, 3 and -5 places away", async () => {
  const { results, trace } = await runWith(swing, 16, sumsRightly);
  expect(results).toEqual(Array(16).fill(true));
  const fromFirst = trace.messages.filter(({ src }) => src === 0);
  expect(fromFirst.map(({ dst }) => dst)).toEqual([1, 15, 3, 11]);
});

test('in the double tree, no rank sends more than twice the data', async () => {
  const { results, trace } = await runWith(doubleBinaryTree, 12, sumsRightly);
  expect(results).toEqual(Array(12).fill(true));
  const sent = Array(12).fill(0);
  for (const { src, bytes } of trace.messages) sent[src] += bytes;
  expect(Math.max(...sent)).toBe(2 * indexes.byteLength);
});
