import { calibrate, presets, simulate } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { csvWith } from '../support/measured.js';

test('the fit finds the switches of the platform that made its times', async () => {
  const network = { latencyUs: 3, overheadUs: 0.5, gapUs: 0, bandwidthGBps: 5 };
  const tree = presets['fat-tree'];
  const switches = { nodes: 4, taper: 3, latencyUs: 2 };
  const made = { ...tree, levels: { ...tree.levels, network }, switches, rendezvousBytes: 8192 };
  const calls = [
    ['allreduce', 'recursive-doubling'],
    ['allreduce', 'rabenseifner'],
    ['bcast', 'binomial'],
    ['allgatherv', 'bruck'],
  ];
  const rows = calls.flatMap(([collective, algorithm]) =>
    [2, 4, 8, 16].flatMap((nodes) =>
      [64, 4096, 32_768, 2 ** 20].map((bytes) => {
        const call = { collective, algorithm, nodes, ppn: 1, bytes };
        return { ...call, timeUs: simulate({ ...call, platform: made }).timeUs };
      }),
    ),
  );
  const { platform, worstError } = await calibrate({ measured: csvWith(rows) });
  expect(platform).toMatchObject({ version: 2, switches: { nodes: 4 } });
  expect(platform.switches.taper / 3).toBeCloseTo(1, 1);
  expect(platform.levels.network.bandwidthGBps / 5).toBeCloseTo(1, 1);
  expect(worstError).toBeLessThan(0.1);
});
