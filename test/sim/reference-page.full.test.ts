import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { presets } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { expectSession, sessionsOf } from '../support/doc-sessions.js';
import { ROOT } from '../support/ucg.js';

const PAGE = 'docs/reference/simulator.md';

test.each(sessionsOf(PAGE))('$command prints what the page shows', (session) =>
  expectSession(session, { node: `"${process.execPath}"` }),
);

test.each(Object.values(presets))('the row of the $name preset has its figures', (preset) => {
  const { name, levels, rendezvousBytes, sharing = 'queue', switches } = preset;
  const cells = [
    `\`${name}\``,
    ...Object.values(levels.network),
    rendezvousBytes ? `${rendezvousBytes / 1024}k` : '',
    sharing,
    switches
      ? `${switches.nodes} nodes each, taper ${switches.taper}, ${switches.latencyUs} µs`
      : '',
  ];
  const page = readFileSync(join(ROOT, PAGE), 'utf8').replace(/ *\| */g, '|');
  expect(page).toContain(`|${cells.join('|')}|`);
});
