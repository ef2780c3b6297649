import { transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as api from '../../src/mpi/api.js';
import { runRanks } from '../../src/testing/index.js';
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
  const { warnings } = await runRanks({ ranks: 4, watchAll: true }, (world) => {
    const scope = { ...api, console, world, init: async () => world };
    return AsyncFunction(...Object.keys(scope), `{ ${code} }`)(...Object.values(scope));
  });
  expect(warnings).toEqual([]);
  const [shown] = codeBlocks(PAGE, { language: 'text', heading: example.heading });
  expect(lines.sort()).toEqual(sortedLines(shown.code));
});

test('the page describes every call of a communicator', async () => {
  const page = readFileSync(new URL(`../../${PAGE}`, import.meta.url), 'utf8');
  const [grid] = await resultsOf(1, (world) => world.cartesian({ dims: [0] }));
  const names = [];
  for (
    let own = Object.getPrototypeOf(grid);
    own !== Object.prototype;
    own = Object.getPrototypeOf(own)
  ) {
    names.push(...Object.getOwnPropertyNames(own));
  }
  const undescribed = names.filter((name) => !new RegExp(`\\| \`${name}[(\`]`).test(page));
  const internal = ['constructor', 'run', 'sendBuffer', 'checkSource', 'derive'];
  expect(new Set(undescribed)).toEqual(new Set(internal));
});
