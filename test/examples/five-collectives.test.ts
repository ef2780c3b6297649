import { expect, test } from 'vitest';
import { folderWith, ucg } from '../support/ucg.js';

test("the specification's command line runs all five collectives on eight nodes", async () => {
  const hosts = Array.from({ length: 8 }, (_, node) => `host${node} slots=2\n`).join('');
  const hostfile = `${folderWith({ hf: hosts })}/hf`;
  const forced = 'UCG_PLANC_UCX_ALLREDUCE_ATTR=I:7S:200R:0-';
  const flags = ['-np', '16', '-N', '2', '--hostfile', hostfile, '-x', forced];
  const { status, stdout, stderr } = await ucg(['run', ...flags, 'examples/five-collectives.ts']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const [title, ...lines] = stdout.trim().split('\n');
  expect(title).toBe('16 ranks on 8 nodes');
  expect(lines.map((line) => /^(\w+) +ok {2}algorithm \d+ /.exec(line)?.[1])).toEqual([
    'allreduce',
    'bcast',
    'allgatherv',
    'scatterv',
    'barrier',
  ]);
  expect(lines[0]).toContain('algorithm 7 ');
});
