import { expect, test } from 'vitest';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

test('every built-in algorithm passes with the default options', async () => {
  const { status, stdout } = await ucg('verify --json');
  const { algorithms, passed } = JSON.parse(stdout);
  expect(algorithms.filter((each) => each.status !== 'passed')).toEqual([]);
  expect([status, passed]).toEqual([0, builtInRegistry.all.length]);
});

const MODULE = `
import { defineAlgorithm, fanOut, knomialTree } from 'ucg-emu';
const bcast = (id, name, more) => defineAlgorithm({
  collective: 'bcast', id, name,
  steps: ({ group, data, root }) => fanOut(knomialTree(group, 3, root), data),
  ...more,
});
export const right = bcast(100, 'right');
export const rootless = bcast(101, 'no root', {
  steps: ({ group, data }) => fanOut(knomialTree(group, 3), data),
});
export const picky = bcast(102, 'picky', { requires: [{ needs: 'luck', holds: () => false }] });
`;

test('a module with a wrong algorithm fails, and the failure can be replayed', async () => {
  const cwd = userProject({ 'mine.js': MODULE });
  const options = { cwd, env: { npm_command: '' } };
  const { status, stdout, stderr } = await ucg('verify mine.js --ranks 1-4 --json', options);
  expect([status, stderr]).toEqual([1, '']);
  const message =
    '2 ranks, count 1, root 1: rank 0 reads output[0:1], but element 0 there was never set';
  const replay = `ucg verify mine.js --collective bcast --algorithm 'no root' --replay --ranks 2 --root 1`;
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    passed: 1,
    failed: 2,
    algorithms: [
      { name: 'picky', status: 'failed', cases: 0, needs: ['luck'] },
      { name: 'right', status: 'passed' },
      { status: 'failed', failure: { kind: 'unset-read', rank: 0, step: 0, message, replay } },
    ],
  });

  const words = replay.match(/'.*'|\S+/g).map((word) => word.replaceAll("'", ''));
  const again = await ucg(words.slice(1), options);
  expect(again.status).toBe(1);
  expect(again.stdout).toContain(message);
});

test('it warns of a name that the other commands would refuse', async () => {
  const cwd = userProject({ 'mine.js': MODULE.replace("'right'", "'ring'") });
  const { status, stderr } = await ucg('verify mine.js --algorithm 100 --ranks 2', { cwd });
  expect(status).toBe(0);
  expect(stderr).toMatch(/warning: bcast 100 \(ring\) clashes with .* another name/);
});

test("a policy's parameter values are tried beside those that the algorithm lists", async () => {
  const rules = [{ collective: 'bcast', algorithm: 'ompi-chain', parameters: { fanout: 3 } }];
  const files = { 'p.json': JSON.stringify({ version: 2, partial: true, rules }) };
  const { stdout } = await ucg('verify --policy p.json --ranks 5 --count 2 --json', { files });
  const [{ coverage }] = JSON.parse(stdout).algorithms;
  expect(coverage.values.fanout).toEqual(expect.arrayContaining([3, 4]));
});

const STUCK = `
import { defineAlgorithm } from 'ucg-emu';
const stuck = (id, name, body) => defineAlgorithm({
  collective: 'barrier', id, name,
  *steps({ group }) {
    const list = [];
    yield [];
    if (group.rank === 1) for (let distance = 0; distance < group.size; distance *= 2) body(list);
  },
});
export const hoarder = stuck(100, 'hoarder', (list) => list.push(0));
export const spinner = stuck(101, 'spinner', () => undefined);
`;

test('a loop that never yields is stopped and named, whether or not it fills the memory', async () => {
  const { status, stdout } = await ucg('verify stuck.js --json', { files: { 'stuck.js': STUCK } });
  const failure = {
    kind: 'endless',
    rank: 1,
    step: 1,
    message: expect.stringContaining('look for a loop that never yields'),
  };
  expect(JSON.parse(stdout).algorithms).toMatchObject([
    { name: 'hoarder', failure },
    { name: 'spinner', failure },
  ]);
  expect(status).toBe(1);
});
