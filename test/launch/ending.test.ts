import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startJob } from '../../src/launch/start-job.js';
import { folderWith, startUcg, ucg } from '../support/ucg.js';
import { eventually, expectGone, failingProgram, pidsIn } from './programs.js';

const shell = (flags, script) => ['run', ...flags.split(' '), 'sh', '-c', script];
const lastLine = (text) => text.trimEnd().split('\n').at(-1);

test.for([
  ['throw new TypeError("boom")', 1, 'threw TypeError: boom'],
  ['process.exit(3)', 3, 'exited with status 3'],
  ['process.kill(process.pid, "SIGKILL")', 137, 'was killed by SIGKILL'],
  ['world.abort(300)', 44, 'called abort(300)'],
  ['world.abort(0)', 0, 'called abort(0)'],
  [
    'await new Promise(() => {})',
    13,
    'exited with status 13, as Node does when an await can never end',
  ],
  ['', 1, 'exited without calling finalize()'],
])('a rank that does %j ends the job', async ([fault, expected, cause]) => {
  const files = { 'a.js': failingProgram(fault) };
  const { status, stdout, stderr } = await ucg('run -np 2 --pernode a.js', { files });
  expect(lastLine(stderr)).toBe(`ucg: rank 1 on n1 ${cause}`);
  expect(status).toBe(expected);
  await expectGone(pidsIn(stdout), 2);
});

test('ranks that send to a rank which has gone do not bury the cause', async () => {
  const program = `
    import { init } from 'ucg-emu';
    const world = await init();
    if (world.rank === 1) process.exit(7);
    await new Promise((resolve) => setTimeout(resolve, 200));
    await Promise.all([world.ssend(new Int8Array(1), { dest: 1 }), world.barrier()]);`;
  const { status, stderr } = await ucg('run -np 2 a.js', { files: { 'a.js': program } });
  expect(stderr).toBe('ucg: rank 1 on n0 exited with status 7\n');
  expect(status).toBe(7);
});

test.for(['true', 'sleep 1'])('a rank that runs %j and never calls init ends it', async (other) => {
  const files = { 'a.js': failingProgram('') };
  const { status, stderr } = await ucg(`run -np 1 a.js : -np 1 ${other}`, { files });
  expect(stderr).toMatch(/^ucg: rank 1 on n0 exited without calling init\(\)/);
  expect(status).toBe(1);
});

test('when no rank calls init, an early exit with 0 harms nobody', async () => {
  const script = '[ $OMPI_COMM_WORLD_RANK = 0 ] || { sleep 0.6; echo late; }';
  expect(await ucg(shell('-np 2', script))).toEqual({ status: 0, stdout: 'late\n', stderr: '' });
});

const STUBBORN = 'trap "" TERM; sleep 100 & echo pid $! pid $$; wait';

test.for([
  ['SIGINT', 130],
  ['SIGTERM', 1],
  ['SIGKILL', null],
])('%s to the launcher ends stubborn ranks and their children', async ([signal, expected]) => {
  const { child, output, result } = startUcg(shell('-np 2', STUBBORN));
  await eventually(() => expect(pidsIn(output.stdout)).toHaveLength(4));
  child.kill(signal);
  expect((await result).status).toBe(expected);
  await expectGone(pidsIn(output.stdout), 4);
});

test('a killed launcher leaves neither a spinning rank nor compiled code', async () => {
  const env = { TMPDIR: folderWith() };
  const files = { 'a.ts': 'console.log("pid " + process.pid); for (;;);' };
  const { child, output } = startUcg('run -np 1 a.ts', { files, env });
  await eventually(() => expect(output.stdout).toContain('pid'));
  expect(readdirSync(env.TMPDIR)).toHaveLength(1);
  child.kill('SIGKILL');
  await expectGone(pidsIn(output.stdout), 1);
  await eventually(() => expect(readdirSync(env.TMPDIR)).toEqual([]));
});

test("a rank's children end with it, also when all is well", async () => {
  const { status, stdout } = await ucg(shell('-np 1', 'sleep 100 & echo pid $!'));
  expect(status).toBe(0);
  await expectGone(pidsIn(stdout), 1);
});

test('SIGUSR1 reaches the ranks', async () => {
  const script = 'trap "echo got; exit 0" USR1; echo ready; sleep 100 & wait';
  const { child, output, result } = startUcg(shell('-np 1', script));
  await eventually(() => expect(output.stdout).toBe('ready\n'));
  child.kill('SIGUSR1');
  expect(await result).toMatchObject({ status: 0, stdout: 'ready\ngot\n' });
});

test.for([
  ['-np 2', 1, 'no program given'],
  ['nosuch.js', 134, 'program nosuch.js is neither in'],
  ['./nosuch', 132, 'program ./nosuch is not a file'],
  ['./LICENSE', 132, 'may not be run'],
  ['--wdir nosuch true', 135, 'working directory nosuch does not exist'],
  ['-np 2 -x UCX_TLS=memory true', 1, 'cannot reach ranks in other processes'],
  ['-np 2000 true', 1, 'exceed the limit of 1024 processes'],
  ['-np 1 --timeout 0.1 sleep 100', 110, 'time limit of 0.1 s'],
])('ucg run %s gives status %i', async ([line, expected, cause]) => {
  const { status, stderr } = await ucg(`run ${line}`, { files: { LICENSE: '' } });
  expect(stderr.split('\n')).toEqual([expect.stringContaining(cause), '']);
  expect(status).toBe(expected);
});

test('a plugin can question the ranks before they are killed', async () => {
  const events = [];
  let answered;
  const plugin = {
    env: { ANSWER: 'stuck' },
    onMessage: (rank, { type }, job) => {
      events.push(`${type} from ${rank}`);
      if (type === 'ready') job.fail({ status: 9, cause: 'enough' });
      else answered();
    },
    beforeKill: (failure, job) => {
      job.broadcast({ type: 'question' });
      return new Promise((resolve) => (answered = resolve));
    },
    afterEnd: ({ status }) => void events.push(`ended with ${status}`),
  };
  const say = (type) => `echo '{"type":"'${type}'"}' >&3`;
  const script = `echo hello; ${say('ready')}; read line <&3; ${say('$ANSWER')}; sleep 100`;
  const output = [];
  const job = await startJob({
    programs: [{ argv: ['sh', '-c', script] }],
    placement: { hosts: ['n0'], socketOf: [0] },
    plugins: [plugin],
    onOutput: (...args) => output.push(args),
  });
  expect(await job.result).toEqual({ status: 9, failure: 'enough' });
  expect(events).toEqual(['ready from 0', 'stuck from 0', 'ended with 9']);
  expect(output).toEqual([['hello\n', 0, 'stdout']]);
});
