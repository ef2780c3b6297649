import { expect, test } from 'vitest';
import { agreementOf, replay, SIZES } from '../../bench/smpi/replay.js';
import { PLATFORMS } from '../../bench/smpi/smpi.js';
import { folderWith } from '../support/ucg.js';

// On 128 ranks, SMPI needs seconds for each size of these two. bench/smpi/agreement.js runs all.
const FEWER_SIZES = { ...SIZES, allgatherv: [4096], alltoallv: [131072] };

test.each([
  ['flat', 1, SIZES],
  ['tapered', 1, SIZES],
  ['flat', 4, FEWER_SIZES],
  ['tapered', 4, FEWER_SIZES],
])('our schedules take the same time in SMPI: %s, 32 nodes x %i', (name, ppn, sizes) => {
  const cluster = { platform: PLATFORMS[name], nodes: 32, ppn };
  const found = agreementOf(replay(folderWith(), cluster, sizes));
  expect(found.runs).toBeGreaterThan(100);
  expect(found.medianError).toBeLessThanOrEqual(0.1);
  expect(found.winnersAgreed / found.cells).toBeGreaterThanOrEqual(0.9);
  expect(found.worstLoss).toBeLessThanOrEqual(0.3);
});
