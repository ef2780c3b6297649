import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sortedLines, ucg } from '../support/ucg.js';
import { FIVE_COLLECTIVES, okLines } from './programs.js';

const files = {
  'test_case.ts': FIVE_COLLECTIVES,
  hf: Array.from({ length: 8 }, (_, node) => `node${node}\n`).join(''),
};

test('64 rank processes do all five collectives', async () => {
  const { status, stdout, stderr } = await ucg('run -np 64 -N 8 test_case.ts', { files });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(sortedLines(stdout)).toEqual(okLines(64));
});

test("the specification's command line runs, with all its example flags", async () => {
  const url = new URL('../../../shared/spec/hyper-mpi-coll-mode.txt', import.meta.url);
  const specification = readFileSync(url, 'utf8');
  const [, commandLine] = /^mpirun (.*) test_case$/m.exec(specification);
  const examples = specification.match(/-x \w+=I:\d|--mca coll_ucg_\w+ (\d+|\w+,\w+)/g);
  expect(examples.length).toBeGreaterThan(4);
  const line = `run ${examples.join(' ')} ${commandLine} test_case`;
  const { status, stdout } = await ucg(line, { files });
  expect(sortedLines(stdout)).toEqual(okLines(16));
  expect(status).toBe(0);
});
