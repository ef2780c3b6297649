import { compare, explain, rankAlgorithms, simulate, tune } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { checkPolicy } from '../../src/ucg/selection/check-policy.js';
import { flatPlatform } from '../support/platforms.js';

const TUNED_ON = Array.from({ length: 10 }, (_, power) => 8 * 4 ** power);
const OTHER_SIZES = [20, 300, 1500, 5000, 12_000, 48_000, 100_004, 700_000, 3_000_000];

describe('tune', () => {
  test.each([
    ['ethernet', { nodes: [4], ppn: [6] }],
    ['infiniband', { nodes: [3], ppn: [8] }],
  ])(
    'is within a twentieth of the best on %s, at sizes that it has not seen',
    async (platform, layout) => {
      const grid = { collectives: ['allreduce', 'bcast', 'allgatherv'], platform, ...layout };
      const tuned = await tune({ ...grid, bytes: TUNED_ON });
      const { policies } = await compare({ ...grid, bytes: OTHER_SIZES, policies: { tuned } });
      expect(policies[1].meanLoss).toBeLessThan(0.05);
      expect(policies[1].meanLoss).toBeLessThan(policies[0].meanLoss);
      checkPolicy(tuned, builtInRegistry, { warn: (warning) => expect.unreachable(warning) });
    },
  );

  test('switches where the textbook costs cross', async () => {
    // On 16 ranks, 4α + 4nβ equals 8α + (15/8)nβ at n = (32/17)α/β: 18,824 bytes.
    const platform = flatPlatform({ latencyUs: 10, bandwidthGBps: 1 });
    const options = { nodes: [16], ppn: [1], bytes: [1024, 4096, 65536], degrees: [], platform };
    const policy = await tune(options);
    const at = (bytes) =>
      explain({ collective: 'allreduce', nodes: 16, ppn: 1, bytes, policy }).name;
    expect(policy.rules).toHaveLength(2);
    expect([at(18_800), at(21_200)]).toEqual(['recursive-doubling', 'rabenseifner']);
  });

  test('joins layouts that have the same choice, and covers none beyond the grid', async () => {
    const { rules } = await tune({
      collectives: ['gatherv'],
      nodes: [2, 8],
      ppn: [1, 4],
      bytes: [8],
    });
    expect(rules).toEqual([
      { collective: 'gatherv', nodes: [2, 8], ppn: [1, 4], algorithm: 'linear' },
    ]);
  });

  test('finds a better degree', async () => {
    // With latency alone, the flattest tree wins.
    const platform = flatPlatform({ latencyUs: 10, bandwidthGBps: 1000 });
    const { rules } = await tune({
      collectives: ['reduce'],
      nodes: [16],
      ppn: [1],
      bytes: [8],
      platform,
    });
    expect(rules).toMatchObject([{ algorithm: 'knomial', degrees: { reduceTree: 16 } }]);
  });

  test.each([
    [{ nodes: [] }, 'nodes must be a list with at least one value'],
    [{ ppn: 4 }, 'ppn must be a list'],
    [{ degrees: [1] }, 'each of degrees must be an integer, 2 or more'],
    [{ nodes: [2, 2 ** 20] }, 'exceed the limit'],
    [{ tolerance: -1 }, 'tolerance must be a fraction'],
  ])('refuses %o', async (options, message) => {
    await expect(tune(options)).rejects.toThrow(message);
  });
});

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
    expect(cells.map(({ best }) => best.name)).toEqual(Array(2).fill('recursive-doubling'));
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
