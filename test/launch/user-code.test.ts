import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith, sortedLines, ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';
import { FIVE_COLLECTIVES, okLines } from './programs.js';

test('a .js program runs in a project that has the package', async () => {
  const cwd = userProject({ 'a.js': FIVE_COLLECTIVES });
  const { status, stdout } = await ucg('run -np 3 -N 2 a.js', { cwd });
  expect(sortedLines(stdout)).toEqual(okLines(3));
  expect(status).toBe(0);
});

const MAIN = `
import { init } from 'ucg-emu';
import dual from 'dual';
import { fail, url } from './lib/helper.js';
enum Root { Rank = 0 }
const world = await init();
console.log(JSON.stringify([import.meta.url, url, process.argv.slice(1), dual, Root.Rank]));
await world.finalize();
fail();
`;

test.for([
  ['compiled once', ''],
  ['through the loader', 'export const load = (name: string) => import(name);'],
])('TypeScript outside any project, %s, keeps its paths and packages', async ([, extra]) => {
  const cwd = folderWith({
    'my app/a.ts': MAIN,
    'my app/lib/helper.ts': `export const url: string = import.meta.url;
      export function fail(): never {
        throw new Error('boom');
      }${extra}`,
    'my app/node_modules/dual/package.json':
      '{"exports":{"require":"./no.cjs","import":"./a.mjs"}}',
    'my app/node_modules/dual/a.mjs': 'export default import.meta.url;',
  });
  const before = readdirSync(cwd, { recursive: true });
  const { stdout, stderr } = await ucg(['run', '-np', '1', 'my app/a.ts', 'word'], { cwd });
  const url = (name) => pathToFileURL(`${cwd}/my app/${name}`).href;
  const argv = [`${cwd}/my app/a.ts`, 'word'];
  const dual = url('node_modules/dual/a.mjs');
  expect(JSON.parse(stdout)).toEqual([url('a.ts'), url('lib/helper.ts'), argv, dual, 0]);
  expect(stderr).toMatch(/at fail \(.*lib\/helper\.ts:3:15\)/);
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
});

test('a CommonJS program outside any project runs', async () => {
  const files = { 'a.js': 'console.log(require("node:path").basename(__filename));' };
  expect(await ucg('run -np 1 a.js', { files })).toMatchObject({ status: 0, stdout: 'a.js\n' });
});

test.for([
  ['\nconst = 1;', /^ucg: a\.ts:2:7: Expected identifier.*\n$/],
  ['import "left-out";', /^ucg: a\.ts:1:8: cannot find "left-out".*\n$/],
])('%j is one line of error, not one for each rank', async ([source, message]) => {
  const { status, stderr } = await ucg('run -np 4 a.ts', { files: { 'a.ts': source } });
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});

test("--algorithms and --policy reach the ranks, and share the program's package", async () => {
  const files = {
    'mine.ts': `
      import { defineAlgorithm, UcxError } from 'ucg-emu';
      export const mine = defineAlgorithm({
        collective: 'barrier', id: 100, name: 'mine',
        *steps() { console.log('same copy: ' + (UcxError === globalThis.programsCopy)); },
      });`,
    'policy.ts': 'export default (): number => 100;',
    'sub/a.ts': `
      import { init, UcxError } from 'ucg-emu';
      globalThis.programsCopy = UcxError;
      const world = await init();
      await world.barrier();
      await world.finalize();`,
  };
  const line = 'run -np 2 --algorithms mine.ts --policy policy.ts --wdir sub a.ts';
  const stdout = 'same copy: true\n'.repeat(2);
  expect(await ucg(line, { files })).toEqual({ status: 0, stdout, stderr: '' });
});

test('--strict makes a fallback an error', async () => {
  const line = 'run -np 2 --strict -x UCG_PLANC_UCX_ALLREDUCE_ATTR=I:4 a.js';
  const { status, stderr } = await ucg(line, { files: { 'a.js': FIVE_COLLECTIVES } });
  expect(stderr).toMatch(/ucg: rank \d on n0 threw .*ring/);
  expect(status).toBe(1);
});

test('a temporary folder that cannot be made is one line of error', async () => {
  const options = { files: { 'a.ts': '' }, env: { TMPDIR: `${folderWith()}/missing` } };
  const { stderr } = await ucg('run a.ts', options);
  expect(stderr).toMatch(/^ucg: cannot make a temporary folder: .*set TMPDIR.*\n$/);
});
