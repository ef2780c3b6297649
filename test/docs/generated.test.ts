import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { GENERATED, generate } from '../../scripts/docs/generated.js';

test.each(Object.keys(GENERATED))('%s is current; if not, run npm run docs', async (path) => {
  expect(readFileSync(path, 'utf8')).toBe(await generate(path));
});
