import { compare, rankAlgorithms, simulate } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { csvWith } from '../support/measured.js';
import { flatPlatform } from '../support/platforms.js';
import { fileWith, HEADER } from '../support/measured.js';
import { startTraced } from '../support/traces.js';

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

  test('agrees with the ranking where the basic algorithm is the best', async () => {
    const grid = { collectives: ['alltoallv'], nodes: [8], ppn: [1], bytes: [8] };
    const [cell] = (await compare(grid)).cells;
    expect([cell.best.name, rankAlgorithms(cell).ranking[0].name]).toEqual(['basic', 'basic']);
  });

  test("keeps to UCG's algorithms, unless it is to set UCG's default against Open MPI's", async () => {
    const grid = { collectives: ['gather'], nodes: [64], ppn: [1], bytes: [8] };
    const [alone, both] = [await compare(grid), await compare({ ...grid, library: 'all' })];
    expect(alone.cells[0].best.name).not.toMatch('ompi');
    expect(both.cells[0].choices).toMatchObject([
      { policy: 'default', name: 'linear' },
      { policy: 'ompi', name: 'ompi-binomial' },
    ]);
  });

  test('gives the time since the last arrival', async () => {
    const platform = flatPlatform({ latencyUs: 10, bandwidthGBps: 1 });
    const grid = { collectives: ['bcast'], nodes: [2], ppn: [1], bytes: [1000], platform };
    const [{ best }] = (await compare({ ...grid, lateUs: { 0: 500 } })).cells;
    expect(best).toMatchObject({ timeUs: 511, sinceLastArrivalUs: 11 });
  });

  test('on measured times, scores all policies on the cells where each has a time', async () => {
    const row = (algorithm, bytes, timeUs) => ({
      collective: 'allreduce',
      nodes: 4,
      ppn: 1,
      algorithm,
      bytes,
      timeUs,
    });
    const measured = csvWith([row('default', 64, 30), row('ring', 64, 20), row('default', 128, 9)]);
    const { policies, basis } = await compare({ measured, policies: { ring } });
    expect(policies).toMatchObject([{ meanLoss: 0.5 }, { meanLoss: 0 }]);
    expect(basis.leftOut).toContain('1 cell where the choice of ring has no time');
  });

  test("weighs by a trace's calls", async () => {
    const { path, result } = startTraced(
      '-H a:1,b:1',
      `const call = (count) => world.allreduce(new Float32Array(count), new Float32Array(count));
      for (const count of [250, 250, 250, 2500]) await call(count);`,
    );
    await result;
    const platform = flatPlatform({ latencyUs: 10, gapUs: 10, bandwidthGBps: 1 });
    const doubling = { version: 1, rules: [{ collective: 'allreduce', algorithm: 1 }] };
    const { cells, policies } = await compare({
      trace: path,
      platform,
      policies: { ring, doubling },
    });
    expect(cells).toMatchObject([
      { nodes: 2, ppn: 1, bytes: 1000, calls: 3 },
      { bytes: 10_000, calls: 1 },
    ]);
    // On two ranks, the ring takes 2α + nβ and recursive doubling α + nβ.
    const [usual, ofRing, ofDoubling] = policies;
    expect([ofRing.totalUs, ofDoubling.totalUs]).toEqual([3 * 21 + 30, 3 * 11 + 20]);
    expect(ofRing).toMatchObject({ meanLoss: 93 / 53 - 1, savedUs: usual.totalUs - 93 });

    // The time of 1,024 bytes serves for 1,000, but not for 10,000.
    const rows = [
      'allreduce,default,2,1,1024,50',
      'allreduce,ring,2,1,1024,30',
      'bcast,default,2,1,8,1',
    ];
    const measured = fileWith([HEADER, ...rows].join('\n'));
    const weighed = await compare({ trace: path, measured, policies: { ring } });
    expect(weighed.policies[1]).toMatchObject({ totalUs: 90, savedUs: 60 });
    expect(weighed.basis.leftOut).toContain('the calls of allreduce far from any measured size');
    const gapped = fileWith([HEADER, rows[1], 'allreduce,default,2,1,8192,9'].join('\n'));
    expect((await compare({ trace: path, measured: gapped })).basis.leftOut).toContain(
      '3 calls where the choice of default has no time',
    );
  });

  test("does not give the default's measured time to the algorithm that it should choose", async () => {
    const rows = ['default,8,1,8,100', 'recursive-doubling,8,1,8,200', 'default,8,1,16,100'];
    const measured = fileWith([HEADER, ...rows.map((row) => `allreduce,${row}`)].join('\n'));
    const { cells, basis } = await compare({ measured });
    expect(cells[0].best).toMatchObject({ isDefault: true, timeUs: 100 });
    expect(basis.leftOut).toEqual(['every rival in 1 cell where only one choice has a time']);
  });

  test('has no loss on one rank, where nothing takes time', async () => {
    const { policies } = await compare({ collectives: ['barrier'], nodes: [1], ppn: [1] });
    expect(policies).toMatchObject([{ name: 'default', meanLoss: 0 }]);
  });
});
