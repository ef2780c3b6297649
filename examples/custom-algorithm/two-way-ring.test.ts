import { runRanks, verifyAlgorithm } from 'ucg-emu/testing';
import { expect, test } from 'vitest';
import { twoWayRing } from './two-way-ring.js';

test('is right on 1 to 16 ranks', () => verifyAlgorithm(twoWayRing, { ranks: [1, 16] }));

test('sums real data, sending half of it each way', async () => {
  const env = { UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:100' };
  const { results, trace } = await runRanks(
    { ranks: 4, algorithms: [twoWayRing], env },
    async (world) => {
      const sums = new Int32Array(8);
      await world.allreduce(new Int32Array(8).fill(world.rank + 1), sums);
      return [...sums];
    },
  );
  expect(results).toEqual(Array(4).fill(Array(8).fill(1 + 2 + 3 + 4)));

  // Each way, six steps carry one element of 4 bytes.
  const sizesTo = (peer: number) =>
    trace.messages.filter(({ src, dst }) => src === 0 && dst === peer).map(({ bytes }) => bytes);
  expect(sizesTo(1)).toEqual(Array(6).fill(4));
  expect(sizesTo(3)).toEqual(Array(6).fill(4));
});
