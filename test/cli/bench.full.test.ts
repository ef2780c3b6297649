import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UCP_BENCHMARKS } from '../../src/lab/bench/requests.js';
import { CALL_NAMES } from '../../src/ucg/collectives.js';
import { folderWith, ucg } from '../support/ucg.js';

test.each([...CALL_NAMES, ...UCP_BENCHMARKS])('ucg bench %s moves the right data', async (name) => {
  const ranks = CALL_NAMES.includes(name) ? 3 : 2;
  const { status, stdout } = await ucg(
    `bench ${name} -np ${ranks} -m 128k:256k -i 2 -x 0 -c --json`,
  );
  const { results } = JSON.parse(stdout);
  const sizes = name === 'barrier' ? [0] : [131_072, 262_144];
  expect(results).toMatchObject(sizes.map((bytes) => ({ bytes, valid: true })));
  expect(status).toBe(0);
});

test.each(['', ' --csv', ' --json'])('--measured reads what ucg bench%s prints', async (form) => {
  const cwd = folderWith();
  const line = `bench gather --library ompi --algorithm all --param segmentBytes=4 --bytes 8 -i 2 -x 0${form}`;
  writeFileSync(join(cwd, 'times'), (await ucg(line)).stdout);
  const { cells } = JSON.parse((await ucg('compare --measured times --json', { cwd })).stdout);
  expect(cells).toMatchObject([{ collective: 'gather', nodes: 1, ppn: 2, bytes: 8 }]);
  expect(cells[0].best.name).toMatch(/^ompi-/);
});
