import { afterEach, expect, test, vi } from 'vitest';
import { main } from '../../src/cli/verify.js';
import { folderWith, ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

afterEach(() => vi.restoreAllMocks());

async function verify(args) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  const status = await main(args.split(' '));
  return { status, text: log.mock.calls.join('\n') };
}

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

test("a replay runs one case and lists each rank's steps", async () => {
  const flags = '--collective gatherv --algorithm linear --replay --counts 2,0,1 --displs reversed';
  const { status, text } = await verify(flags);
  expect(status).toBe(0);
  expect(text.split('\n').filter((line) => !line.includes('phase('))).toEqual([
    '3 ranks, counts [2, 0, 1], displs [1, 1, 0], root 0',
    'Rank 0 (node 0, socket 0):',
    '    1  [recv(2, output[0:1])]',
    'Rank 1 (node 0, socket 1):',
    'Rank 2 (node 0, socket 0):',
    '    1  send(0, input[0:1])',
    'ok    gatherv 1 (linear): 1 case',
  ]);
});

test('a built-in algorithm that no case suits is skipped, unless it was named', async () => {
  const flags = '--collective allgatherv --library ucg --ranks 7';
  const all = await verify(flags);
  expect(all.text).toContain('skip  allgatherv 1 (neighbor-exchange): needs an even number');
  expect(all.text).toContain('5 passed, 0 failed, 1 skipped');
  expect(all.status).toBe(0);

  const named = await verify(`${flags} --algorithm 1`);
  expect(named.text).toContain('FAIL  allgatherv 1 (neighbor-exchange) was never run');
  expect(named.status).toBe(1);
});

test('a policy narrows it to the algorithms that its rules name', async () => {
  const rules = [
    { collective: 'allreduce', algorithm: 'ring', ppn: 1 },
    { collective: 'allreduce', algorithm: 4, ppn: 2 },
    { collective: 'bcast', algorithm: 'binomial' },
  ];
  const folder = folderWith({ 'p.json': JSON.stringify({ version: 1, partial: true, rules }) });
  const { text } = await verify(`--policy ${folder}/p.json --ranks 2 --count 2 --json`);
  expect(JSON.parse(text).algorithms.map(({ name }) => name)).toEqual(['ring', 'binomial']);
});

test('it takes a collective and a layout as the other commands do', async () => {
  const { text } = await verify('bcast --algorithm ring --nodes 2 --ppn 3 --sockets 0 --replay');
  const nodes = [...text.matchAll(/^Rank \d \((.*)\):/gm)].map(([, place]) => place);
  expect(nodes).toEqual([0, 0, 0, 1, 1, 1].map((node) => `node ${node}, unbound`));
});

test('it warns of a name that the other commands would refuse', async () => {
  const cwd = userProject({ 'mine.js': MODULE.replace("'right'", "'ring'") });
  const { status, stderr } = await ucg('verify mine.js --algorithm 100 --ranks 2', { cwd });
  expect(status).toBe(0);
  expect(stderr).toMatch(/warning: bcast 100 \(ring\) clashes with .* another name/);
});

test.each([
  ['--ppn 2 --ranks 3', '--ppn does not agree with --ranks'],
  ['--sockets 0 --layout even', '--sockets 0 is the unbound layout'],
  ['--ranks many', 'Give a number or a range such as 1-64'],
  ['--ranks 0-4', 'ranks must be an integer, 1 or more'],
  ['--collective bcats', 'did you mean bcast?'],
  ['--collective bcast --algorithm rnig', 'did you mean ring?'],
  ['--algorithm 99', 'there is no algorithm "99"'],
  ['--counts 1,,2', 'Give an integer, 0 or more'],
  ['--displs odd', 'displs must be one of packed, gaps, reversed, shuffled'],
  ['--replay', '--replay runs one case'],
  ['--replay --collective scan --algorithm 1 --counts 1,2', 'scan has no blocks'],
  ['missing.ts', 'missing.ts does not exist'],
])('%s is a usage error', async (args, message) => {
  await expect(verify(args)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining(message),
  });
});
