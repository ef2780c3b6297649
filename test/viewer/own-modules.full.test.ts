import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { startServing } from '../support/browser.js';
import { codeBlocks, writeDocFiles } from '../support/doc-examples.js';
import { folderWith, ucg } from '../support/ucg.js';
import { follow, usePlayground } from './playground-browser.js';
import { MARKUP, STUDENT_MODULE } from './student-module.js';

const open = usePlayground();

async function openOffline(flags, files) {
  const cwd = folderWith(files);
  expect(await ucg(`view ${flags} --out page.html`, { cwd })).toMatchObject({ status: 0 });
  return open('', { url: pathToFileURL(join(cwd, 'page.html')).href });
}

test("a student's algorithms stand beside the built-in ones, with findings at their steps", async () => {
  const page = await openOffline('--algorithms mine.ts', { 'mine.ts': STUDENT_MODULE });
  const options = await page.locator('[name=algorithm] option').allInnerTexts();
  expect(options).toEqual(expect.arrayContaining(['ring', 'butterfly (yours)']));
  expect(await page.innerText('.source')).toContain('let distance: number = 1');
  expect(await page.innerText('.problem')).toMatch(/^Right here, but wrong on 3 ranks/);

  // Of three ranks, rank 1 has a partner at distance 1 only, and so never hears of rank 2.
  await page.click('text=Show it');
  expect(await page.innerText('.problem')).toMatch(/^Wrong at step 1: .* rank 1 lacks rank 2's/);
  expect(await page.innerText('output')).toBe('1 / 2');
  expect(await page.getAttribute('.marks span', 'title')).toBe('Wrong at step 1');
  expect(await page.getAttribute('.blamed', 'data-rank')).toBe('1');
  expect(await page.innerText('.policy tr:has-text("butterfly")')).toContain('is wrong here');
  await page.keyboard.press('End');
  expect(await page.getAttribute('.buffer:has(.wrong)', 'data-rank')).toBe('1');
  await page.keyboard.press('Home');
  expect(await page.locator('.blamed, .wrong').count()).toBe(0);

  await follow(page, 'algorithm=send-first&ranks=4&step=1');
  expect(await page.innerText('.problem')).toContain('deadlock');
  expect(await page.locator('.stuck').count()).toBe(4);
});

test('HTML in a name, a phase or an error stays text', async () => {
  const page = await openOffline('--algorithms mine.ts --collective bcast', {
    'mine.ts': STUDENT_MODULE,
  });
  await page.click('text=Go to it');
  await page.waitForSelector('.policy');
  expect(await page.innerText('.lane h2')).toBe(MARKUP);
  expect(await page.innerText('.problem')).toContain(`throws: ${MARKUP}`);
  expect(await page.innerText('[aria-live]')).toContain('<!-- <script>');
  expect(await page.locator('img').count()).toBe(0);
});

test.each([
  [
    'policy.json',
    '{ "version": 1, "rules": [{ "collective": "allreduce", "algorithm": "basic" }] }',
  ],
  ['policy.ts', "export default ({ ranks }: { ranks: number }) => (ranks === 6 ? 'basic' : 4);"],
])('--policy %s decides the pick', async (name, text) => {
  const page = await openOffline(`--policy ${name} --ranks 6`, { [name]: text });
  expect(await page.innerText('.lane h2')).toBe('basic');
  expect(await page.innerText('.policy .verdict')).toMatch(/^basic: (rule 1|the policy function)/);
});

test.each([
  ['--library ompi', /^ompi-/],
  ['-x OMPI_MCA_coll=tuned,basic', /^ompi-/],
  ['--policy rules.conf', /^ompi-ring$/],
])("%s opens on Open MPI's pick", async (flags, name) => {
  // Allreduce, on any number of ranks and at any size: its algorithm 4, the ring.
  const page = await openOffline(`allreduce ${flags}`, {
    'rules.conf': '1\n2\n1\n1\n1\n0 4 0 0\n',
  });
  expect(await page.innerText('.lane h2')).toMatch(name);
  expect(await page.inputValue('[name=library]')).toBe('ompi');
});

test('a reload shows the module as it now is, and Ctrl-C ends the server', async () => {
  const cwd = folderWith({ 'mine.ts': STUDENT_MODULE });
  const server = await startServing(['view', '--algorithms', 'mine.ts', '--port', '0'], { cwd });
  onTestFinished(() => server.stop());
  const page = await open('algorithm=100', { url: server.url });
  writeFileSync(join(cwd, 'mine.ts'), STUDENT_MODULE.replace('continue;', 'continue; // edited'));
  await page.reload();
  expect(await page.innerText('.source')).toContain('// edited');
  writeFileSync(join(cwd, 'mine.ts'), `${STUDENT_MODULE}\nthrow new Error('half done');`);
  await page.reload();
  expect(await page.locator('.problem').first().innerText()).toMatch(/mine.ts failed.*half done/);
  expect(await server.stop()).toBe(0);
});

test('the examples of docs/reference/viewer.md work', async () => {
  const cwd = folderWith();
  writeDocFiles('docs/reference/viewer.md', cwd);
  const commands = codeBlocks('docs/reference/viewer.md', { language: 'sh' }).flatMap(({ code }) =>
    code.trim().split('\n'),
  );
  for (const command of commands) {
    const args = command.replace(/^npx ucg | +#.*/g, '').split(' ');
    if (args[0] === 'view' && !args.includes('--out')) args.push('--out', 'page.html');
    expect(await ucg(args, { cwd }), command).toMatchObject({ status: 0, stderr: '' });
  }
  for (const { code } of codeBlocks('docs/reference/viewer.md', { language: 'console' })) {
    const [, command, output] = /^\$ npx ucg (.*)\n([^]*)$/.exec(code);
    expect((await ucg(command, { cwd })).stdout).toBe(output);
  }
  const [link] = codeBlocks('docs/reference/viewer.md', { heading: 'The URL' });
  const page = await open(link.code.trim().split('#')[1]);
  expect(await page.locator('.lane h2, .problem').allInnerTexts()).toEqual([
    'ring',
    'rabenseifner',
  ]);
});
