import { transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ANY_SOURCE, ANY_TAG, IN_PLACE } from '../../src/index.js';
import { codeBlocks } from '../support/doc-examples.js';
import { resultsOf } from '../support/ranks.js';
import { sortedLines } from '../support/ucg.js';

const PAGE = 'docs/reference/mpi.md';
const AsyncFunction = (async () => undefined).constructor;

const examples = codeBlocks(PAGE, { language: 'ts' });

test.each(examples)('the example under $heading prints what the page shows', async (example) => {
  const { code } = transformSync(example.code.replace(/^import .*/m, ''), { loader: 'ts' });
  const lines = [];
  const console = { log: (line) => lines.push(`${line}`) };
  await resultsOf(4, (world) => {
    const scope = { ANY_SOURCE, ANY_TAG, IN_PLACE, console, world, init: async () => world };
    return AsyncFunction(...Object.keys(scope), `{ ${code} }`)(...Object.values(scope));
  });
  const [shown] = codeBlocks(PAGE, { language: 'text', heading: example.heading });
  expect(lines.sort()).toEqual(sortedLines(shown.code));
});

test('the page describes every call of a communicator', async () => {
  const page = readFileSync(new URL(`../../${PAGE}`, import.meta.url), 'utf8');
  const [own] = await resultsOf(1, Object.getPrototypeOf);
  const names = [own, Object.getPrototypeOf(own)].flatMap(Object.getOwnPropertyNames);
  const undescribed = names.filter((name) => !new RegExp(`\\| \`${name}[(\`]`).test(page));
  expect(new Set(undescribed)).toEqual(new Set(['constructor', 'run', 'sendBuffer', 'derive']));
});
