import { expect, test } from 'vitest';
import { folderWith, ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

test('ucg calibrate writes a platform that ucg sim takes, and gives its error', async () => {
  const cwd = folderWith();
  const calibration = await ucg('calibrate --out here.json --json', { cwd });
  expect(calibration).toMatchObject({ status: 0, stderr: '' });
  const [{ collective, algorithm, bytes, measuredUs, predictedUs, error }] = JSON.parse(
    calibration.stdout,
  ).checks;
  expect(predictedUs).toBeCloseTo(measuredUs * (1 + error));
  const flags = `--nodes 2 --bytes ${bytes} --algorithm ${algorithm} --platform here.json --json`;
  const { stdout } = await ucg(`sim ${collective} ${flags}`, { cwd });
  expect(JSON.parse(stdout).timeUs).toBe(predictedUs);
});

// It sleeps for far longer than a busy machine ever keeps the other algorithm waiting.
const NAP_MS = 250;
const DAWDLER = `import { defineAlgorithm, recv, send } from 'ucg-emu';
export const dawdler = defineAlgorithm({
  collective: 'gatherv', id: 100, name: 'dawdler',
  *steps({ group, data, block }) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${NAP_MS});
    yield group.rank === 0 ? recv(1, block(1)) : send(0, data);
    yield group.rank === 0 ? send(1, data.slice(0, 0)) : recv(0, data.slice(0, 0));
  },
});`;

test("real runs tune away from a user's slow algorithm, and measure its loss", async () => {
  const policy = { version: 1, rules: [{ collective: 'gatherv', algorithm: 'dawdler' }] };
  const cwd = userProject({ 'mine.js': DAWDLER, 'slow.json': JSON.stringify(policy) });
  const flags = 'gatherv --real --ppn 1 --bytes 1k --algorithms mine.js --json';
  const tuned = JSON.parse((await ucg(`tune ${flags}`, { cwd })).stdout);
  expect(tuned).toMatchObject({ rules: [], basis: [{ kind: 'measured' }] });
  const { method, policies, cells } = JSON.parse(
    (await ucg(`compare slow.json ${flags}`, { cwd })).stdout,
  );
  expect(method).toMatch('real runs');
  const [{ best, choices }] = cells;
  expect([best.algorithm, choices[1].algorithm]).toEqual([expect.toBeOneOf([0, 1]), 100]);
  expect(choices[1].timeUs).toBeGreaterThan(NAP_MS * 900);
  expect(policies[1].meanLoss).toBeCloseTo(choices[1].timeUs / best.timeUs - 1);
});
