import { transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ANY_SOURCE, ANY_TAG, IN_PLACE } from '../../src/index.js';
import { codeBlocks } from '../support/doc-examples.js';
import { resultsOf } from '../support/ranks.js';
import { sortedLines, ucg } from '../support/ucg.js';

const PAGE = 'docs/mpi.md';
const AsyncFunction = (async () => undefined).constructor;

const [program, ...fragments] = codeBlocks(PAGE, { language: 'ts' });
const shownUnder = (heading) =>
  sortedLines(codeBlocks(PAGE, { language: 'text', heading })[0].code);

test('the first program prints what the page shows', async () => {
  const { stdout } = await ucg('run -np 4 hello.ts', { files: { [program.file]: program.code } });
  expect(sortedLines(stdout)).toEqual(shownUnder(program.heading));
});

test.each(fragments)('the example under $heading prints what the page shows', async (example) => {
  const { code } = transformSync(example.code, { loader: 'ts' });
  const lines = [];
  const scope = {
    ANY_SOURCE,
    ANY_TAG,
    IN_PLACE,
    console: { log: (line) => lines.push(`${line}`) },
  };
  const run = AsyncFunction('world', ...Object.keys(scope), code);
  await resultsOf(4, (world) => run(world, ...Object.values(scope)));
  expect(lines.sort()).toEqual(shownUnder(example.heading));
});

test('the page describes every call of a communicator', async () => {
  const page = readFileSync(new URL(`../../${PAGE}`, import.meta.url), 'utf8');
  const [own] = await resultsOf(1, Object.getPrototypeOf);
  const names = [own, Object.getPrototypeOf(own)].flatMap(Object.getOwnPropertyNames);
  const undescribed = names.filter((name) => !new RegExp(`\\| \`${name}[(\`]`).test(page));
  expect(new Set(undescribed)).toEqual(new Set(['constructor', 'run', 'sendBuffer', 'derive']));
});
