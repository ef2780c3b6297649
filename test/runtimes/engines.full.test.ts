// Other engines, test runners and tools that users have.
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT, startCommand, ucg, UCG } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';
import { copyPackage, DEADLOCK, install, installProgram, SUM } from './tools.js';

const VERDICTS = `import { runProgram, runRanks } from 'ucg-emu/testing';
const pause = (ms) => new Promise((wake) => setTimeout(wake, ms));
const other = (world) => 1 - world.rank;
const runs = [
  () => runRanks({ ranks: 2 }, (world) => world.allreduceValue(21)),
  () => runRanks({ ranks: 2 }, async (world) => void (await world.recvValue({ source: other(world) }))),
  () => runRanks({ ranks: 2 }, (world) => world.bcast(new Int8Array(1 + world.rank))),
  () => runRanks({ ranks: 2 }, async (world) => {
    if (world.rank) throw new Error();
    const unawaited = (async () => await world.recvValue())();
    await world.recvValue();
    await unawaited;
  }),
  () => runRanks({ ranks: 2 }, async (world) => {
    const late = pause(2500).then(() => world.sendValue(world.rank, { dest: other(world) }));
    return (await Promise.all([world.recvValue(), late]))[0];
  }),
  () => runProgram('sum.ts', { ranks: 2, platform: 'ethernet' }),
  () => runProgram('deadlock.ts', { ranks: 2 }),
];
for (const run of runs) {
  console.log(await run().then((ran) => JSON.stringify(ran.results ?? ran.stdout), (error) => error.name));
}`;

const ENGINES = {
  Deno: () => [join(install('@deno/linux-x64-glibc', 2), 'deno'), 'run', '--allow-all'],
  Bun: () => [join(install('@oven/bun-linux-x64', 1), 'bin/bun')],
};

test.for(Object.keys(ENGINES))('%s gives the verdicts that Node gives', async (engine) => {
  const cwd = userProject({ 'a.js': VERDICTS, 'sum.ts': SUM, 'deadlock.ts': DEADLOCK });
  const env = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', DENO_DIR: folderWith() };
  const ended = await startCommand([...ENGINES[engine](), 'a.js'], { cwd, env }).result;
  const verdicts = ['[42,42]', 'DeadlockError', 'MismatchError', 'RankError', '[1,0]'];
  const stdout = [...verdicts, '["42\\n","42\\n"]', 'DeadlockError', ''].join('\n');
  expect(ended).toEqual({ status: 0, stdout, stderr: '' });
});

test('under Jest, values keep their types, and failures their verdicts', async () => {
  const cwd = userProject({
    'sum.ts': SUM,
    'deadlock.ts': DEADLOCK,
    'a.test.js': `import { readFileSync } from 'node:fs';
      import { runProgram, runRanks } from 'ucg-emu/testing';
      const bytes = new Uint8Array(readFileSync('package.json'));
      const value = { floats: Float64Array.of(1, 2), map: new Map([[1, new Set([2])]]), at: new Date(0), bytes };
      test.each(['memory', 'tcp'])('values over %s', async (transport) => {
        const { results } = await runRanks({ ranks: 2, transport }, async (world) => {
          await world.bcast(readFileSync('package.json'));
          return [await world.bcastValue(Float64Array.of(1, 2)), await world.bcastValue(value)];
        });
        expect(results[1]).toStrictEqual([Float64Array.of(1, 2), value]);
      });
      test('failures', async () => {
        await expect(runRanks({ ranks: 2 }, (world) => world.recvValue())).rejects.toThrow(/^deadlock/);
        await expect(runRanks({ ranks: 1 }, () => readFileSync('none'))).rejects.toThrow('failed: ENOENT');
      });
      test('programs', async () => {
        expect((await runProgram('sum.ts', { ranks: 2, platform: 'ethernet' })).stdout).toEqual(['42\\n', '42\\n']);
        await expect(runProgram('deadlock.ts', { ranks: 2 })).rejects.toThrow(/at deadlock.ts:3:13/);
      });`,
  });
  const jest = [join(ROOT, 'node_modules/jest/bin/jest.js'), '--runInBand', '--no-cache'];
  const config = ['--config', '{"transform":{},"testTimeout":120000}', '--no-watchman'];
  const command = [process.execPath, '--experimental-vm-modules', ...jest, ...config];
  const { status, stderr } = await startCommand(command, { cwd }).result;
  expect(stderr).toMatch(/Tests: +4 passed/);
  expect(status).toBe(0);
});

test('a program that is bundled with esbuild runs where the package is not installed', async () => {
  const harness = `import { runRanks } from 'ucg-emu/testing';
    console.log((await runRanks({ ranks: 2, transport: 'tcp' }, (world) => world.allreduceValue(21))).results);`;
  const [project, cwd] = [userProject({ 'sum.ts': SUM, 'harness.ts': harness }), folderWith()];
  buildSync({
    entryPoints: ['sum.ts', 'harness.ts'].map((name) => join(project, name)),
    outdir: cwd,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
  });
  const launched = await ucg(['run', '-np', '2', process.execPath, 'sum.mjs'], { cwd });
  expect(launched).toEqual({ status: 0, stdout: '42\n42\n', stderr: '' });
  const inOne = await startCommand([process.execPath, 'harness.mjs'], { cwd }).result;
  expect(inOne).toEqual({ status: 0, stdout: '[ 42, 42 ]\n', stderr: '' });
});

test('tsx loads a program in silence on Node 26, also under a path with a question mark', async () => {
  const node26 = join(installProgram('nodejs', 26), 'node');
  const cwd = folderWith({
    'why?/a.ts': `${SUM}\nconst name: string = './b.js';\nconsole.log((await import(name)).b);`,
    'why?/b.ts': 'export const b: number = 1;',
  });
  for (const node of [process.execPath, node26]) {
    const ended = await startCommand([node, UCG, 'run', '-np', '1', 'why?/a.ts'], { cwd }).result;
    expect(ended).toEqual({ status: 0, stdout: '21\n1\n', stderr: '' });
  }
});

test("pnpm installs it with the README's flag, and TypeScript then runs", async () => {
  const pnpm = join(install('@pnpm/exe.linux-x64', 12), 'pnpm');
  chmodSync(pnpm, 0o755);
  const [packed, cwd] = [folderWith(), folderWith({ 'package.json': '{}', 'sum.ts': SUM })];
  copyPackage(packed);
  execFileSync('npm', ['pkg', 'delete', 'scripts'], { cwd: packed });
  const tarball = join(
    packed,
    String(execFileSync('npm', ['pack', '--silent'], { cwd: packed })).trim(),
  );
  const add = [pnpm, 'add', '--ignore-scripts', '--store-dir', folderWith(), tarball];
  expect(await startCommand(add, { cwd }).result).toMatchObject({ status: 0 });
  const ran = await startCommand([pnpm, 'exec', 'ucg', 'run', '-np', '2', 'sum.ts'], { cwd })
    .result;
  expect(ran).toMatchObject({ status: 0, stdout: '42\n42\n' });
});
