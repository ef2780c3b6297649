import { cpSync, readdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT, startCommand } from './support/ucg.js';

const PROGRAM = `import { init } from 'ucg-emu';
const world = await init();
console.log(await world.allreduceValue(21));
await world.finalize();`;

/** A project with an installation of its own. */
function freshProject(files) {
  const cwd = folderWith({ 'package.json': '{ "type": "module" }', ...files });
  const installed = join(cwd, 'node_modules/ucg-emu');
  const dist = join(installed, 'dist');
  const filter = (path) => !/[\\/]types$/.test(path);
  cpSync(join(ROOT, 'dist'), dist, { recursive: true, filter });
  cpSync(join(ROOT, 'package.json'), join(installed, 'package.json'));
  symlinkSync(join(ROOT, 'node_modules'), join(installed, 'node_modules'), 'junction');
  const node = (...args) => startCommand([process.execPath, ...args], { cwd }).result;
  return { cwd, dist, node };
}

test("the entry points share their classes, and in a test runner's sandbox it has the test's Error", async () => {
  const { cwd, node } = freshProject({
    'a.test.js': `import { UcxError } from 'ucg-emu';
      import { runRanks } from 'ucg-emu/testing';
      import { UcxError as fromUcp } from 'ucg-emu/ucp';
      test('it', async () => {
        expect(fromUcp).toBe(UcxError);
        expect(UcxError.prototype).toBeInstanceOf(Error);
        const { results } = await runRanks({ ranks: 2 }, (world) => world.allreduceValue(21));
        expect(results).toEqual([42, 42]);
      });`,
  });
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
  const { status, stdout, stderr } = await node(
    vitest,
    'run',
    '--globals',
    '--pool=vmThreads',
    cwd,
  );
  expect(status, stdout + stderr).toBe(0);
});

test("after its project has moved, a report still names the user's line", async () => {
  const stuck = "import { init } from 'ucg-emu';\nawait (await init()).recvValue();";
  const { cwd, dist, node } = freshProject({ 'a.js': PROGRAM, 'stuck.js': stuck });
  await node(join(dist, 'ucg.js'), 'run', '-np', '1', 'a.js');
  const moved = folderWith();
  for (const name of readdirSync(cwd)) renameSync(join(cwd, name), join(moved, name));
  const run = [process.execPath, 'node_modules/ucg-emu/dist/ucg.js', 'run', '-np', '2', 'stuck.js'];
  const { stderr } = await startCommand(run, { cwd: moved }).result;
  expect(stderr).toMatch(/rank 0 waits .* at stuck\.js:2:/);
});
