import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, simulate, tune } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { folderWith, startUcg, ucg } from '../support/ucg.js';

test('a policy from the default grid loses at most 6% on layouts between those of the grid', async () => {
  const platform = 'infiniband';
  const tuned = await tune({ platform });
  const between = { nodes: [5, 7, 11, 14], ppn: [3, 8, 10], bytes: [16, 1000, 32_768, 2 ** 20] };
  const { policies } = await compare({ ...between, platform, policies: { tuned } });
  expect(policies[0].meanLoss).toBeGreaterThan(0.15);
  expect(policies[1].meanLoss).toBeLessThanOrEqual(0.06);
});

test('a large sweep, on threads, keeps its results across Ctrl-C and gives what ucg sim gives', async () => {
  const cache = folderWith();
  const options = { env: { XDG_CACHE_HOME: cache } };
  const folder = join(cache, 'ucg-emu/sweeps');
  const kept = () =>
    existsSync(folder)
      ? readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))
      : [];
  const line = 'compare bcast --nodes 64 --ppn 32 --bytes 8-8k --library ucg --json';

  const { child, result } = startUcg(line, options);
  await expect
    .poll(() => kept().join().split('\n').length, { timeout: 120_000, interval: 5 })
    .toBeGreaterThan(5);
  child.kill('SIGINT');
  expect((await result).stdout).toBe('');

  const { stdout, stderr } = await ucg(line, options);
  expect(stderr).toMatch(/^Resuming, with \d+ simulations kept/);
  expect(kept()).toEqual([]);
  for (const { best, choices, ...call } of JSON.parse(stdout).cells) {
    expect(choices[0].timeUs).toBe(simulate(call).timeUs);
    expect(best.timeUs).toBe(
      simulate({ ...call, algorithm: best.algorithm, degrees: best.degrees }).timeUs,
    );
  }
});
