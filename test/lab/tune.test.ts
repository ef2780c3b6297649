import { defineAlgorithm, recv, send } from 'ucg-emu';
import { compare, explain, tune } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { checkPolicy } from '../../src/ucg/selection/check-policy.js';
import { csvWith } from '../support/measured.js';
import { flatPlatform } from '../support/platforms.js';

const TUNED_ON = Array.from({ length: 10 }, (_, power) => 8 * 4 ** power);
const OTHER_SIZES = [20, 300, 1500, 5000, 12_000, 48_000, 100_004, 700_000, 3_000_000];

describe('by simulation', () => {
  test.each([
    ['ethernet', { nodes: [4], ppn: [6] }],
    ['infiniband', { nodes: [3], ppn: [8] }],
  ])('it is within a twentieth of the best on %s, at unseen sizes', async (platform, layout) => {
    const grid = { collectives: ['allreduce', 'bcast', 'allgatherv'], platform, ...layout };
    const tuned = await tune({ ...grid, bytes: TUNED_ON });
    const { policies } = await compare({ ...grid, bytes: OTHER_SIZES, policies: { tuned } });
    expect(policies[1].meanLoss).toBeLessThan(0.05);
    expect(policies[1].meanLoss).toBeLessThan(policies[0].meanLoss);
    checkPolicy(tuned, builtInRegistry, { warn: (warning) => expect.unreachable(warning) });
  });

  test('a rule stops short of where the textbook costs cross', async () => {
    // The default takes Rabenseifner from 8k. On 16 ranks, recursive doubling's 4α + 4nβ is less
    // than its 8α + (15/8)nβ below n = (32/17)α/β, which is 18,824 bytes.
    const platform = flatPlatform({ latencyUs: 10, bandwidthGBps: 1 });
    const options = { nodes: [16], ppn: [1], bytes: [1024, 4096, 65536], degrees: [], platform };
    const policy = await tune(options);
    const at = (bytes) =>
      explain({ collective: 'allreduce', nodes: 16, ppn: 1, bytes, policy }).name;
    expect(policy.rules).toHaveLength(1);
    expect([at(10_000), at(18_000)]).toEqual(['recursive-doubling', 'rabenseifner']);
  });

  test('it finds a better degree, joins layouts, and covers none beyond the grid', async () => {
    // With latency alone, the flattest tree wins.
    const platform = flatPlatform({ latencyUs: 10, bandwidthGBps: 1000 });
    const grid = { collectives: ['reduce'], nodes: [8, 16], ppn: [1, 2], bytes: [8] };
    const { rules, basis } = await tune({ ...grid, degrees: [3, 32], platform, noise: 0.01 });
    expect(rules).toMatchObject([
      { nodes: [8, 16], ppn: [1, 2], algorithm: 'knomial', degrees: { reduceTree: 32 } },
    ]);
    expect(basis).toMatchObject([{ kind: 'simulated', noise: '1.0% on average, seed 1' }]);
    expect(basis[0].unseen).toMatch(/^In 2 cells of layouts between.* it loses 0\.0%/);
  });

  test('it writes no rule where the default is the best, and says that a preset is no measurement', async () => {
    const policy = await tune({ collectives: ['gatherv'], nodes: [4], ppn: [1], bytes: [8] });
    expect(policy).toMatchObject({ rules: [], basis: [{ kind: 'illustrative' }] });
  });

  test("it tries an algorithm's own parameters, but for those that are given", async () => {
    const piecewise = defineAlgorithm({
      collective: 'bcast',
      id: 100,
      name: 'piecewise',
      parameters: { pieces: { default: 64, values: [1, 8] } },
      // It sends only a quarter, so that nothing else can match it.
      *steps({ group, data, parameters: { pieces } }) {
        const piece = data.slice(0, data.count / 4 / pieces);
        for (let i = 0; i < pieces; i++) yield group.rank === 0 ? send(1, piece) : recv(0, piece);
      },
    });
    const platform = flatPlatform({ latencyUs: 0, overheadUs: 1, gapUs: 1, bandwidthGBps: 1 });
    const grid = { collectives: ['bcast'], nodes: [2], ppn: [1], bytes: [2 ** 20], platform };
    const chosen = async (parameters) =>
      (await tune({ ...grid, algorithms: [piecewise], parameters })).rules[0].parameters;
    expect([await chosen(), await chosen({ pieces: 4 })]).toEqual([{ pieces: 1 }, { pieces: 4 }]);
  });

  test.each([
    [{ nodes: [] }, 'nodes must be a list with at least one value'],
    [{ ppn: 4 }, 'ppn must be a list'],
    [{ degrees: [1] }, 'each of degrees must be an integer, 2 or more'],
    [{ nodes: [2, 2 ** 20] }, 'exceed the limit'],
    [{ tolerance: -1 }, 'tolerance must be a fraction'],
    [{ margin: NaN }, 'margin must be a fraction'],
    [{ measured: 'a.csv', platform: 'ethernet' }, 'measured times take no platform'],
  ])('it refuses %o', async (options, message) => {
    await expect(tune(options)).rejects.toThrow(message);
  });
});

describe('on measured times', () => {
  /** Where the ring runs, if it took `share(nodes, bytes)` of the default's time. */
  async function ringRuns(counts, share) {
    const rows = counts.flatMap((nodes) =>
      [2 ** 16, 2 ** 18, 2 ** 20].flatMap((bytes) => {
        const call = { collective: 'allreduce', nodes, ppn: 1, bytes };
        return [
          { ...call, algorithm: 'default', timeUs: 100 },
          { ...call, algorithm: 'ompi-ring', timeUs: 100 * share(nodes, bytes) },
        ];
      }),
    );
    const policy = await tune({ measured: csvWith(rows) });
    return (nodes, bytes = 2 ** 18) =>
      explain({ collective: 'allreduce', nodes, ppn: 1, bytes, policy }).name === 'ompi-ring';
  }

  test('a clear win reaches twice as far as the node counts and sizes, and no further', async () => {
    const runs = await ringRuns([16, 32], () => 0.5);
    expect([7, 8, 24, 64, 65].map((nodes) => runs(nodes))).toEqual([
      false,
      true,
      true,
      true,
      false,
    ]);
    const sizes = [2 ** 15 - 4, 2 ** 15, 2 ** 21 - 4, 2 ** 21];
    expect(sizes.map((bytes) => runs(16, bytes))).toEqual([false, true, true, false]);
  });

  const measuredAs = (lines) =>
    csvWith(
      lines.map(([algorithm, nodes, timeUs]) => ({
        ...{ collective: 'allreduce', ppn: 1, bytes: 1024 },
        ...{ algorithm, nodes, timeUs },
      })),
    );

  test('the closing check says where its pick has no time', async () => {
    const measured = measuredAs([
      ['default', 8, 100],
      ['ompi-ring', 8, 50],
      ['default', 16, 100],
    ]);
    const [{ unseen }] = (await tune({ measured })).basis;
    expect(unseen).toMatch(
      /^In 1 cell .* could not be checked in 1 cell where its pick has no time\.$/,
    );
  });

  test('missing times of the default are not taken for its win', async () => {
    const lines = [
      ['ompi-ring', 8, 50],
      ['ompi-ring', 16, 50],
    ];
    await expect(tune({ measured: measuredAs(lines) })).rejects.toThrow('the default has no time');
    const { basis } = await tune({ measured: measuredAs([...lines, ['default', 8, 100]]) });
    expect(basis[0].leftOut).toContain('the default in 1 cell where it has no time');
  });

  test('a narrow win makes no rule', async () => {
    expect((await ringRuns([16, 32], () => 0.95))(16)).toBe(false);
  });

  test('a win that the neighbouring layouts contradict makes no rule', async () => {
    const runs = await ringRuns([16, 32, 64], (nodes) => (nodes === 32 ? 0.5 : 1.3));
    expect(runs(32)).toBe(false);
  });

  test('rules tell a power of two from other rank counts', async () => {
    const runs = await ringRuns([16, 24, 32, 48], (nodes) => (nodes % 3 === 0 ? 0.5 : 2));
    expect([16, 20, 32, 40, 64].map((nodes) => runs(nodes))).toEqual([
      false,
      true,
      false,
      true,
      false,
    ]);
  });
});
