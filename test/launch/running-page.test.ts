import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLAGS } from '../../src/launch/mpirun/flags.js';
import { ROOT } from '../support/ucg.js';
import { expectSession, sessionsOf } from '../support/doc-sessions.js';

const PAGE = 'docs/reference/running.md';

test.for(sessionsOf(PAGE))('$command', (session) => expectSession(session));

test('the page has every flag', () => {
  const page = readFileSync(`${ROOT}/${PAGE}`, 'utf8');
  const flags = Object.values(FLAGS).map(({ names }) => names[0]);
  expect(flags.filter((flag) => flag !== '--version' && !page.includes(flag))).toEqual([]);
});
