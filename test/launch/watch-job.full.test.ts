import { expect, test } from 'vitest';
import { startCommand } from '../support/ucg.js';
import { projectWith, runProgram } from './watched-program.js';

test.each([
  [
    'two roots, whose messages nobody takes',
    'await world.bcast(ints(1), { root: rank });',
    '-x UCG_PLANC_UCX_BCAST_ATTR=I:1',
    /disagree on the root .*\n.*root 0\) at main.js:1:13\n.*root 1\) at main.js:1:13\n$/,
  ],
  [
    'finalize in place of a call',
    'if (rank) await world.barrier();',
    '',
    /rank 0 called finalize\(\) at main.js:2:1\n {2}rank 1 called barrier\(\) at main.js:1:/,
  ],
  [
    'settings that select different algorithms',
    'await world.allreduce(ints(8), ints(8));',
    'main.js : -np 1 -x UCG_PLANC_UCX_ALLREDUCE_ATTR=I:4',
    /and rank 2 disagree on the settings .*\n.*\n.*ATTR chose algorithm 4 \(ring\)/,
  ],
  [
    'a root that is computing by then',
    'await world.bcast(ints(1 + rank)); for (const end = Date.now() + 2000; Date.now() < end; );',
    '-x UCG_PLANC_UCX_BCAST_ATTR=I:1',
    /rank 0 called bcast\(Int32Array\(1\), root 0\) at main.js:1:13\n.*Int32Array\(2\)/,
  ],
  [
    'a deadlock in a program that awaits nothing',
    'world.recvValue().then(() => 0);',
    '',
    /^ucg: deadlock: rank 0 waits for a message that no rank can send\n/,
  ],
  [
    'a deadlock that forms when a timer ends',
    'await Promise.all([sleep(1500), world.recvValue()]);',
    '',
    /^ucg: deadlock: .*\n {2}rank 0 waits for any rank in recvValue .* at main.js:1:39\n/,
  ],
])('%s: the job fails, and says why', async (_, program, flags, report) => {
  const { status, stderr } = await runProgram(program, flags);
  expect(stderr).toMatch(report);
  expect(status).toBe(1);
});

test('a program can catch a mismatch, and the job still fails', async () => {
  const { status, stdout } = await runProgram(`
    await world.allreduce(ints(1 + rank), ints(2)).catch(({ name }) => console.log(name));
    await sleep(600_000);`);
  expect([status, stdout]).toEqual([1, 'MismatchError\nMismatchError\n']);
});

test.each([
  ['a timer', 'await sleep(2500)'],
  ['a loop', 'for (const end = Date.now() + 2000; Date.now() < end; );'],
  ['a child process', "await new Promise((done) => execFile('sleep', ['2.5'], done))"],
])('a rank that is slow on %s, with a receive posted, is no deadlock', async (_, delay) => {
  const result = await runProgram(`
    import { execFile } from 'node:child_process';
    const incoming = world.recvValue();
    if (rank === 1) await incoming;
    else ${delay};
    await world.sendValue(rank, { dest: 1 - rank });
    await incoming;`);
  expect(result).toEqual({ status: 0, stdout: '', stderr: '' });
});

test("a rank that awaits a receive while Node's thread pool works for it is no deadlock", async () => {
  const result = await runProgram(`
    import { pbkdf2 } from 'node:crypto';
    if (rank === 0) pbkdf2('a', 'b', 8e6, 32, 'sha256', async () => await world.sendValue(0, { dest: 1 }));
    await world.recvValue();
    if (rank === 1) await world.sendValue(1, { dest: 0 });`);
  // On a slow machine the hashing lasts long enough for the warning.
  const stderr = expect.stringMatching(/^$|^ucg: warning: possible deadlock/);
  expect(result).toEqual({ status: 0, stdout: '', stderr });
});

test('a waiting rank uses next to no CPU', async () => {
  const { stdout } = await runProgram(`
    await world.barrier();
    if (rank === 0) await sleep(4000);
    const before = process.cpuUsage();
    await world.barrier();
    const { user, system } = process.cpuUsage(before);
    if (rank === 1) console.log((user + system) / 4e6);`);
  expect(Number.parseFloat(stdout)).toBeLessThan(0.03);
});

test('a stall that a timer could end is a warning, and --timeout repeats the report', async () => {
  const program = 'setInterval(() => 0, 1000);\nawait world.recvValue({ source: 1 - rank });';
  const { status, stderr } = await runProgram(program, '--timeout 12');
  const wait = '.*\n  rank 0 waits for rank 1 in recvValue \\(any tag\\) at main.js:2:13\n';
  expect(stderr).toMatch(
    new RegExp(`^ucg: warning: possible deadlock${wait}[^]*time is up${wait}`),
  );
  expect(status).toBe(110);
});

test.each([
  ['await world.allreduce(ints(1 + rank), ints(2));', /on rank \d: rank \d disagrees on the/],
  ['if (rank) await world.send(ints(2), { dest: 0 });', /rank 0 has not received the 8 bytes/],
])('under another launcher, a rank reports what it sees itself: %s', async (program, report) => {
  const command = ['mpiexec.mpich', '-n', '2', process.execPath, 'main.js'];
  const { stderr } = await startCommand(command, { cwd: projectWith(program) }).result;
  expect(stderr).toMatch(report);
});
