import { compare, rankAlgorithms, simulate } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { flatPlatform } from '../support/platforms.js';

describe('compare', () => {
  const ring = { version: 1, rules: [{ collective: 'allreduce', algorithm: 'ring' }] };

  test('gives the loss in each cell, the mean and the worst', async () => {
    const progress = [];
    const { cells, policies } = await compare({
      ...{ nodes: [8], ppn: [1], bytes: [32, 8000], degrees: [], policies: { ring } },
      platform: flatPlatform({ latencyUs: 10, gapUs: 10, bandwidthGBps: 1 }),
      onProgress: (done, total) => progress.push(`${done}/${total}`),
    });
    // A ring takes 14α + (14/8)nβ, and recursive doubling 3α + 3nβ.
    const losses = [140.056 / 30.096 - 1, 154 / 54 - 1];
    expect(cells.map(({ best }) => best.timeUs)).toEqual(
      [30.096, 54].map((us) => expect.closeTo(us)),
    );
    expect(cells.map(({ choices }) => choices[1].loss)).toEqual(
      losses.map((loss) => expect.closeTo(loss, 6)),
    );
    expect(policies[1]).toEqual({
      name: 'ring',
      meanLoss: expect.closeTo((losses[0] + losses[1]) / 2, 6),
      worstLoss: expect.closeTo(losses[0], 6),
      worstAt: { collective: 'allreduce', nodes: 8, ppn: 1, bytes: 32 },
    });
    expect(progress).toEqual(['0/2', '1/2']);
  });

  test('finds the best that a full ranking does, though it skips hopeless rings', async () => {
    const bytes = [512, 65536, 2 ** 24];
    const { cells } = await compare({ nodes: [16], ppn: [4], bytes, degrees: [] });
    for (const cell of cells) {
      expect(cell.best.timeUs).toBe(rankAlgorithms(cell).ranking[0].timeUs);
      expect(cell.choices[0].timeUs).toBe(simulate(cell).timeUs);
    }
  });

  test('has no loss on one rank, where nothing takes time', async () => {
    const { policies } = await compare({ collectives: ['barrier'], nodes: [1], ppn: [1] });
    expect(policies).toMatchObject([{ name: 'default', meanLoss: 0 }]);
  });
});
