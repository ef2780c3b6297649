import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { expectSession, sessionsOf } from './support/doc-sessions.js';
import { ROOT } from './support/ucg.js';

const ALIASES = { node: `"${process.execPath}"` };

test.each(['README.md', 'docs/reference/selection.md'].flatMap(sessionsOf))(
  '$page: $command',
  (session) =>
    expectSession({ ...session, command: session.command.replace(/^npx /, '') }, ALIASES),
);

const inDocs = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
const pages = ['README.md', ...inDocs].filter((name) => name.endsWith('.md'));
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

function anchorsOf(page) {
  const titles = read(page).match(/(?<=^#+ ).*/gm);
  return titles.map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(pages)('the links and source paths in %s lead somewhere', (page) => {
  const prose = read(page).replace(/^```[^]*?^```/gm, '');
  for (const [, path, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    expect(existsSync(join(ROOT, target)), target).toBe(true);
    if (anchor) expect(anchorsOf(target)).toContain(anchor);
  }
  const paths = prose.match(/(?<=`)(src|bench|examples|test)\/[\w./-]*(?=`)/g) ?? [];
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});
