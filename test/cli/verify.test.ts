import { afterEach, expect, test, vi } from 'vitest';
import { main } from '../../src/cli/verify.js';
import { folderWith } from '../support/ucg.js';

afterEach(() => vi.restoreAllMocks());

async function verify(args) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  const status = await main(args.split(' '));
  return { status, text: log.mock.calls.join('\n') };
}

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
  const flags = '--collective allgatherv --library ucg --ranks 7 --count 1';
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
