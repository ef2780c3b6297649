import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ucg } from '../support/ucg.js';
import { STUDENT_MODULE } from '../viewer/student-module.js';

test("--out holds the engine's settings, but no other variable and no path", async () => {
  const cwd = folderWith({ 'mine.ts': STUDENT_MODULE });
  const env = { UCG_PLANC_UCX_BCAST_ATTR: 'I:6S:200', UCX_JOB_TOKEN: 'private-value' };
  await ucg(['view', '--algorithms', join(cwd, 'mine.ts'), '--out', 'page.html'], { cwd, env });
  const page = readFileSync(join(cwd, 'page.html'), 'utf8');
  expect(page).toContain('I:6S:200');
  expect(page).not.toContain('private-value');
  expect(page).not.toContain(cwd);
});

test('a collective may be named as in ucg show', async () => {
  const cwd = folderWith();
  await ucg('view bcast --out named.html', { cwd });
  await ucg('view --collective bcast --out flagged.html', { cwd });
  const [named, flagged] = ['named.html', 'flagged.html'].map((name) =>
    readFileSync(join(cwd, name), 'utf8'),
  );
  expect(named).toBe(flagged);
});

test.each([
  ['--out mine.ts', 'would replace a file that the page is made from'],
  ['--out page.html', 'mine.ts cannot run in a browser: mine.ts:1:'],
])('with a module that needs Node, view %s is refused', async (args, message) => {
  const files = { 'mine.ts': `import { pid } from 'node:process'; void pid;${STUDENT_MODULE}` };
  const { status, stderr } = await ucg(`view --algorithms mine.ts ${args}`, { files });
  expect(status).toBe(1);
  expect(stderr).toContain(message);
});
