import { expect, test } from 'vitest';
import { startCommand, startUcg, ucg, UCG } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const project = (body, before = '') =>
  userProject({
    'a.js': `import { init } from 'ucg-emu';${before}\nconst world = await init();\n${body}\nawait world.finalize();`,
  });

test('a warning is printed once, and --werror makes it a failure', async () => {
  const cwd = project('world.barrier();');
  const warning =
    'ucg: warning: barrier at a\\.js:3:7 on ranks? [-\\d, and]+: it was never awaited.*\n';
  const plain = await ucg('run -np 3 a.js', { cwd });
  expect(plain).toMatchObject({ status: 0, stderr: expect.stringMatching(`^${warning}$`) });
  const strict = await ucg('run -np 3 --werror a.js', { cwd });
  expect(strict).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(`^${warning}.*--werror`),
  });
});

test('--watch-all sees a mistake that comes late', async () => {
  const cwd = project('for (let i = 0; i < 1000; i++) await world.barrier();\nworld.barrier();');
  expect((await ucg('run -np 1 a.js', { cwd })).stderr).toBe('');
  expect((await ucg('run -np 1 --watch-all a.js', { cwd })).stderr).toMatch(/a\.js:4:7/);
});

test('a usage error on every rank is one line', async () => {
  const { status, stderr } = await ucg('run -np 3 a.js', {
    cwd: project('await world.bcast([]);'),
  });
  expect(stderr).toMatch(/^ucg: .*UsageError: bcast at a\.js:3:13 on ranks? \d.*typed array.*\n$/);
  expect(status).toBe(1);
});

test("a rank's child is a job of one, before the rank has joined and after", async () => {
  const spawn = `if (!process.argv[2]) execFileSync(process.execPath, ['a.js', 'child'], { stdio: 'inherit' });`;
  const before = `import { execFileSync } from 'node:child_process'; ${spawn}`;
  const report = 'console.log(world.size);';
  const early = await ucg('run -np 2 a.js', { cwd: project(report, before) });
  expect(early.stdout.split('\n').sort().join('')).toBe('1122');
  const cwd = project(spawn + report, "import { execFileSync } from 'node:child_process';");
  const late = await ucg(['run', '-np', '2', process.execPath, 'a.js'], { cwd });
  expect(late.stdout.split('\n').sort().join('')).toBe('1122');
});

test('a job that a rank starts has its own ranks', async () => {
  const inner = JSON.stringify([UCG, 'run', '-np', '2', 'a.js', 'inner']);
  const body = `if (process.argv[2]) console.log(world.size);
    else execFileSync(process.execPath, ${inner}, { stdio: 'inherit' });`;
  const cwd = project(body, "import { execFileSync } from 'node:child_process';");
  expect((await ucg('run -np 1 a.js', { cwd })).stdout).toBe('2\n2\n');
});

test('a line that is redrawn shows before it ends, with its tag', async () => {
  const cwd = project(
    "process.stdout.write('1%\\r2%'); await new Promise((go) => setTimeout(go, 1e6));",
  );
  const { output } = startUcg('run -np 1 --output tag a.js', { cwd });
  const shown = '[1,0]<stdout>:1%\r[1,0]<stdout>:2%';
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toBe(shown);
});

test("Open MPI 5's --display map prints the map, and what we lack is refused", async () => {
  expect((await ucg('run -np 1 --display map true')).stdout).toMatch(/^rank +host +socket\n/);
  expect((await ucg('run --output xml true')).stderr).toMatch(/--output xml is not supported/);
});

test('running out of descriptors is named, in the launcher and in runRanks', async () => {
  const cwd = userProject({
    'a.js': `import { runRanks } from 'ucg-emu/testing';
      const each = (world) => world.alltoall(new Int8Array(16), new Int8Array(16));
      await runRanks({ ranks: 16, transport: 'tcp' }, each);`,
  });
  for (const words of [['a.js'], [UCG, 'run', '-np', '60', 'sleep', '60']]) {
    const limited = ['sh', '-c', 'ulimit -n 120; exec "$@"', 'sh', process.execPath, ...words];
    const { stderr } = await startCommand(limited, { cwd }).result;
    expect(stderr).toMatch(/run out of file descriptors; raise .*ulimit -n/);
  }
});
