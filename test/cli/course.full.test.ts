import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT, ucg } from '../support/ucg.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const TREE = read(ROOT, 'examples/course/2-trees/solution.ts');
const FAULTS = join(ROOT, '../shared/faults/course');

test('a copy in a CommonJS project runs, is checked, and survives a second copy', async () => {
  const project = folderWith({ 'package.json': '{ "type": "commonjs" }' });
  expect(await ucg(['course', 'copy', 'my lab'], { cwd: project })).toMatchObject({ status: 0 });
  const cwd = join(project, 'my lab');
  const files = readdirSync(cwd, { recursive: true });
  expect(files.filter((name) => name.includes('solution'))).toEqual([]);
  for (const page of files.filter((name) => name.endsWith('.md'))) {
    const links = read(cwd, page).match(/(?<=\]\()(?!https?:)[^)#]+/g);
    expect(links.filter((link) => !existsSync(join(cwd, dirname(page), decodeURI(link))))).toEqual(
      [],
    );
  }
  const [, command] = /npx ucg (run .*)/.exec(read(cwd, '2-trees/example.ts'));
  expect((await ucg(command, { cwd })).stdout).toMatch(/binomial +63 +6 +6/);
  expect(await ucg('course check 2', { cwd })).toMatchObject({ status: 1, stdout: '' });

  writeFileSync(join(cwd, '2-trees/exercise.ts'), TREE);
  expect((await ucg('course copy .', { cwd })).stdout).toContain('Wrote 0 files');
  const { stdout } = await ucg('course check trees', { cwd: join(cwd, '2-trees') });
  expect(stdout).toMatch(/^Solved\./);
});

async function gradeOf(lesson, text, ...flags) {
  const args = ['course', 'check', lesson, 'a.ts', '--json', ...flags];
  const { status, stdout, stderr } = await ucg(args, { files: { 'a.ts': text } });
  return { status, stderr, ...JSON.parse(stdout) };
}

test('what an answer prints is shown once, and stays out of the JSON around it', async () => {
  const chatty = TREE.replace(
    'const position',
    "console.log('here'); process.stdout.write('}'); $&",
  );
  expect(await gradeOf('2', chatty)).toMatchObject({
    status: 0,
    stderr: '',
    solved: true,
    output: ['here', '}'],
  });
});

test.each([
  ['exits', 'process.exit(0);', 'process.exit'],
  ['does not compile', 'export default (', 'a.ts:1'],
  [
    'throws later',
    "setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});",
    'late',
  ],
])('an answer that %s is not solved', async (_, text, cause) => {
  const message = expect.stringContaining(cause);
  expect(await gradeOf('1', text)).toMatchObject({ status: 1, solved: false, message });
});

test.each([
  ['a.js', '\ufeffexport default', 'utf16le'],
  ['a.cjs', 'module.exports =', 'utf8'],
])('each rank has its own copy of %s', async (name, start, encoding) => {
  const cwd = folderWith({ 'package.json': '{ "type": "commonjs" }' });
  const counting = `${start} async (world) => { console.log(++calls); await world.barrier(); };
    let calls = 0;`;
  writeFileSync(join(cwd, name), counting, encoding);
  const { stdout } = await ucg(`course check 1 ${name} --json`, { cwd });
  expect(JSON.parse(stdout).output).toEqual(['1']);
});

test.each(readdirSync(FAULTS))('%s is not solved', async (name) => {
  const endless = name.includes('loop');
  const grade = await gradeOf(name[0], read(FAULTS, name), '--timeout', endless ? '3' : '100');
  expect(grade).toMatchObject({ status: 1, solved: false });
  expect(grade.message).toMatch(endless ? /loop/ : /deadlock|incoming is not|rounds/);
});

test.each([
  ['check 9', 'there is no lesson 9'],
  ['check 1', 'there is no 1-deadlock/exercise.ts here'],
  ['check 1 b.ts', 'answer b.ts does not exist'],
  ['check 1 .', 'is not a .ts or .js file'],
  ['start', 'write ucg course copy'],
])('ucg course %s names its cause', async (args, cause) => {
  expect((await ucg(`course ${args}`, { files: {} })).stderr).toContain(cause);
});
