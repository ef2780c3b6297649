import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { startServing } from '../support/browser.js';
import { codeBlocks } from '../support/doc-examples.js';
import { folderWith, ROOT, startCommand, UCG } from '../support/ucg.js';

const PROGRAMS = { ucg: UCG, tsx: join(ROOT, 'node_modules/tsx/dist/cli.mjs') };
const lessons = readdirSync(join(ROOT, 'docs/course')).filter((name) => name.endsWith('.md'));
const PAGES = [
  'docs/reference/traces.md',
  'docs/teaching.md',
  ...lessons.map((name) => `docs/course/${name}`),
];

/** A folder in which the pages' commands work as they do in a clone. */
function workingCopy() {
  const cwd = folderWith({ 'package.json': '{ "type": "module" }' });
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/ucg-emu'));
  return cwd;
}

async function run(line, cwd) {
  const [, program, ...args] = line.split(' ');
  if (args.includes('--view') || (args[0] === 'view' && !args.includes('--out'))) {
    const server = await startServing([args[0], '--port', '0', ...args.slice(1)], { cwd });
    const last = args[0] === 'view' ? 'Open' : 'the job has ended';
    await expect.poll(server.output, { timeout: 60_000 }).toContain(last);
    return { status: await server.stop(), stdout: '', stderr: '' };
  }
  return startCommand([process.execPath, PROGRAMS[program], ...args], { cwd }).result;
}

/** A line of three dots stands for any lines. */
function patternOf(lines) {
  const literal = (line) => line.replace(/[^\w\s]/g, '\\$&');
  const parts = lines.map((line) => (line === '...' ? '(.*\n)*' : `${literal(line)}\n`));
  return new RegExp(`^${parts.join('')}$`);
}

test.each(PAGES)('the commands of %s work, and print what it shows', async (page) => {
  const cwd = workingCopy();
  for (const { language, code } of codeBlocks(page)) {
    const lines = code.trimEnd().split('\n');
    if (language === 'console') {
      const { stdout, stderr } = await run(lines[0].replace('$ ', ''), cwd);
      expect(stdout + stderr).toMatch(patternOf(lines.slice(1)));
    }
    for (const line of language === 'sh' ? lines : []) {
      expect(await run(line, cwd), line).toMatchObject({ status: 0 });
    }
  }
});

test.each([...PAGES, 'docs/reference/algorithms.md'])('the links of %s lead somewhere', (page) => {
  const links = readFileSync(join(ROOT, page), 'utf8').match(/(?<=\]\()(?!https?:)[^)#]+/g);
  expect(links.filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
});
