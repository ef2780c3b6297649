import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, startUcg, ucg } from '../support/ucg.js';

const RING = JSON.stringify({ version: 1, rules: [{ collective: 'allreduce', algorithm: 4 }] });

test('ucg sim --json gives the time and messages of what the policy chooses, and a ranking', async () => {
  const args = 'sim allreduce --nodes 4 --ppn 2 --bytes 1k --policy ring.json --json';
  const result = JSON.parse((await ucg(args, { files: { 'ring.json': RING } })).stdout);
  expect(result).toMatchObject({ algorithm: 4, messages: 2 * 7 * 8, steps: 14 });
  expect(result.ranking[0].timeUs).toBeLessThan(result.timeUs);
});

test('ucg sim takes --ranks, --degree and a size in KiB, as ucg show does', async () => {
  const args = 'sim bcast --ranks 6 --nodes 2 --bytes 1KiB --algorithm knomial --degree 3 --json';
  const result = JSON.parse((await ucg(args)).stdout);
  expect(result).toMatchObject({ nodes: 2, ppn: 3, degrees: { bcastTree: 3 }, bytes: 5 * 1024 });
});

test('ucg compare --csv has a row for each policy in each cell, with settings as one', async () => {
  const args =
    'compare =1+1.json --nodes 4 --ppn 1 --bytes 1k -x UCG_PLANC_UCX_ALLREDUCE_ATTR=I:12 --csv';
  const { stdout } = await ucg(args, { files: { '=1+1.json': RING } });
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.split(',').slice(0, 6).join()),
  ).toEqual([
    'collective,nodes,ppn,bytes,policy,algorithm',
    'allreduce,4,1,1024,default,1',
    'allreduce,4,1,1024,settings,12',
    "allreduce,4,1,1024,'=1+1,4",
  ]);
});

test('ucg tune --policy keeps the rules of other collectives', async () => {
  const cwd = folderWith({ 'a.json': RING });
  await ucg('tune reduce --nodes 16 --ppn 1 --bytes 8 --policy a.json --out a.json', { cwd });
  const { rules } = JSON.parse(readFileSync(join(cwd, 'a.json'), 'utf8'));
  expect(rules.map(({ collective }) => collective)).toEqual(['allreduce', 'reduce']);
});

test('an interrupted sweep leaves the old file as it was', async () => {
  const gap =
    '{ "version": 1, "rules": [{ "collective": "bcast", "bytes": [0, 8], "algorithm": 1 }] }';
  const cwd = folderWith({ 'a.json': gap });
  const { child, output, result } = startUcg('tune --nodes 64-512 --policy a.json --out a.json', {
    cwd,
  });
  await expect.poll(() => output.stderr, { timeout: 30_000 }).toMatch('gap');
  child.kill('SIGINT');
  await result;
  expect(readdirSync(cwd)).toEqual(['a.json']);
  expect(readFileSync(join(cwd, 'a.json'), 'utf8')).toBe(gap);
});

test.each([
  [
    'plan allreduce --nodes 8 --bytes 4 --policy ring.json --strict',
    'strict mode allows no fallback',
  ],
  ['sim allreduce --nodes 8', 'needs a size'],
  ['sim barrier --degree 3', 'give --algorithm'],
  ['compare --out a.pdf', 'use .html, .csv, .json or .txt'],
  ['view mine.ts', 'is a module, not a trace'],
  ['tune --out missing/a.json', 'its folder does not exist'],
  ['compare --real --platform ethernet', 'real runs take no platform'],
  ['policy export ring.json', 'give --nodes N and --ppn N'],
  ['run -np 2 --policy typo.json ring.json', 'typo.json:1:17 (rulez): unknown key'],
])('ucg %s is refused in one line', async (args, message) => {
  const files = { 'ring.json': RING, 'typo.json': '{ "version": 1, "rulez": [] }' };
  const { status, stderr } = await ucg(args, { files });
  expect(status).toBe(1);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(message)]);
});
