import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { sortedLines, startCommand, UCG } from '../support/ucg.js';
import { eventually, expectGone, FIVE_COLLECTIVES, okLines, pidsIn } from './programs.js';

const CORE = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];

/** Runs a program on one core, so that its ranks outnumber the cores on any machine. */
function crowded(ranks, program, before = []) {
  const run = [process.execPath, UCG, 'run', '-np', `${ranks}`, 'a.js'];
  return startCommand([...before, 'taskset', '-c', CORE, ...run], { files: { 'a.js': program } });
}

/** It starts a child, and an orphan whose parent has already gone. */
const WITH_OFFSPRING = `import { execSync, spawn } from 'node:child_process';
const child = spawn('sleep', ['100'], { stdio: 'ignore' });
const orphan = execSync('sleep 100 >/dev/null 2>&1 & echo $!').toString().trim();
child.unref();
process.on('SIGTERM', () => {});
console.log(\`pid \${process.pid} pid \${child.pid} pid \${orphan}\`);`;

test('ranks that share a core run the collectives, silently', async () => {
  const { status, stdout, stderr } = await crowded(5, FIVE_COLLECTIVES).result;
  expect([status, stderr, sortedLines(stdout)]).toEqual([0, '', okLines(5)]);
});

test('what the ranks started ends with the job, and a bystander lives on', async () => {
  const { output, result } = crowded(2, `${WITH_OFFSPRING} setTimeout(() => {}, 1000);`);
  await eventually(() => expect(output.stdout).toContain('pid'));
  const bystander = spawn('cat');
  onTestFinished(() => void bystander.kill());
  expect((await result).status).toBe(0);
  await expectGone(pidsIn(output.stdout), 6);
  const echo = new Promise((resolve) => bystander.stdout.on('data', resolve).on('end', resolve));
  bystander.stdin.write('alive');
  expect(`${await echo}`).toBe('alive');
});

test.for([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('%s to the launcher ends spinning ranks and their offspring', async ([signal, expected]) => {
  const { child, output, result } = crowded(2, `${WITH_OFFSPRING} for (;;);`);
  await eventually(() => expect(pidsIn(output.stdout)).toHaveLength(6));
  child.kill(signal);
  expect((await result).status).toBe(expected);
  await expectGone(pidsIn(output.stdout), 6);
});

test('a child with an environment of its own ends too', async () => {
  const program = `import { spawn } from 'node:child_process';
    console.log('pid ' + spawn('/bin/sleep', ['100'], { env: {}, stdio: 'ignore' }).pid);`;
  const { child, output } = crowded(2, program);
  await eventually(() => expect(pidsIn(output.stdout)).toHaveLength(2));
  child.kill('SIGTERM');
  await expectGone(pidsIn(output.stdout), 2);
});

test("a terminal's Ctrl-C blames no rank", async () => {
  const program = "console.log('pid ' + process.pid); setInterval(() => {}, 1000);";
  const { child, output, result } = crowded(3, program, ['setsid']);
  await eventually(() => expect(pidsIn(output.stdout)).toHaveLength(3));
  process.kill(-child.pid, 'SIGINT');
  expect(await result).toMatchObject({
    status: 130,
    stderr: 'ucg: the job was stopped by SIGINT\n',
  });
});

test("a program's SIGTERM handler runs after a terminal's Ctrl-C", async () => {
  const program = `import { init } from 'ucg-emu';
    await init();
    process.on('SIGTERM', () => console.log('saved'));
    console.log('pid ' + process.pid);
    setInterval(() => {}, 1000);`;
  const { child, output, result } = crowded(2, program, ['setsid']);
  await eventually(() => expect(pidsIn(output.stdout)).toHaveLength(2));
  process.kill(-child.pid, 'SIGINT');
  const { status, stdout } = await result;
  expect([status, stdout.match(/saved/g)]).toEqual([130, ['saved', 'saved']]);
});

test('a rank can pass its flags to a worker thread, and its child ends with a good job', async () => {
  const program = `import { spawn } from 'node:child_process';
    import { Worker } from 'node:worker_threads';
    import { init } from 'ucg-emu';
    new Worker('', { eval: true, execArgv: [...process.execArgv] });
    const child = spawn('/bin/sleep', ['100'], { env: {}, stdio: 'ignore' });
    child.unref();
    console.log('pid ' + child.pid);
    await (await init()).finalize();`;
  const { status, stdout, stderr } = await crowded(2, program).result;
  expect([status, stderr]).toEqual([0, '']);
  await expectGone(pidsIn(stdout), 2);
});
