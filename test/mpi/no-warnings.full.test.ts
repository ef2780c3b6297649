import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runProgram } from '../../src/testing/index.js';
import { codeBlocks } from '../support/doc-examples.js';
import { ROOT } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const JOINS = 'await init(';

const filesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`);
const joins = (file) => readFileSync(join(ROOT, file), 'utf8').includes(JOINS);

/** A program may be there to show a deadlock or a mismatch, so it may fail in those ways. */
async function warningsOf(path) {
  const lines = [];
  const ranks = /\b1 - (world\.)?rank\b/.test(readFileSync(path, 'utf8')) ? 2 : 4;
  await runProgram(path, { ranks, watchAll: true, log: (line) => lines.push(line) }).catch(
    (error) => expect(error.name, error.message).toMatch(/^(Deadlock|Mismatch)Error$/),
  );
  return lines;
}

const examples = filesIn('examples').filter((file) => /\.[jt]s$/.test(file) && joins(file));

test.each(examples)('%s gets no warning', async (file) => {
  expect(await warningsOf(join(ROOT, file))).toEqual([]);
});

const snippets = ['README.md', ...filesIn('docs')]
  .filter((page) => page.endsWith('.md') && joins(page))
  .flatMap((page) => codeBlocks(page).map((block) => ({ page, ...block })))
  .filter(({ code }) => code.includes(JOINS) && code.includes('finalize()'));

test.each(snippets)('the program under $heading in $page gets no warning', async ({ code }) => {
  expect(await warningsOf(join(userProject({ 'main.ts': code }), 'main.ts'))).toEqual([]);
});
