import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { OPTION_NAMES } from '../../src/testing/run-options.js';
import { expectSession, sessionsOf } from '../support/doc-sessions.js';
import { ROOT } from '../support/ucg.js';

const PAGE = 'docs/reference/harness.md';

test.for(sessionsOf(PAGE))('$command', (session) =>
  expectSession(session, { node: `"${process.execPath}"` }),
);

test('the page has every option', () => {
  const page = readFileSync(`${ROOT}/${PAGE}`, 'utf8');
  expect(OPTION_NAMES.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
