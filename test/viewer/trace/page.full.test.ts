import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { LEVEL_STYLES } from '../../../src/viewer/drawing/palette.js';
import {
  launchBrowser,
  LECTURE_SCREEN,
  openPage,
  PHONE,
  startServing,
} from '../../support/browser.js';
import { programOf, STORED_TRACE } from '../../support/traces.js';
import { folderWith, ucg } from '../../support/ucg.js';

const stored = readFileSync(STORED_TRACE, 'utf8');
let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function open(url, viewport) {
  const { page, problems } = await openPage(browser, url, viewport);
  onTestFinished(() => page.close());
  const textOf = (selector) =>
    expect.poll(async () => (await page.innerText(selector)).replace(/\s+/g, ' '), {
      timeout: 30_000,
    });
  return { page, problems, textOf };
}

async function openOffline(trace, viewport) {
  const cwd = folderWith({ 'trace.json': trace });
  await ucg('view trace.json --out page.html', { cwd });
  return open(pathToFileURL(join(cwd, 'page.html')).href, viewport);
}

/** What a download holds, as a browser parses it. */
async function exported(page, act) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  return page.evaluate(
    (markup) => {
      const svg = new DOMParser().parseFromString(markup, 'image/svg+xml');
      const all = [...svg.querySelectorAll('*')];
      return {
        tags: [...new Set(all.map(({ tagName }) => tagName))].sort(),
        texts: all.filter(({ tagName }) => tagName === 'text').map((text) => text.textContent),
        // An arrow's head has three points and its shaft two.
        heads: all
          .filter((line) => line.points?.length === 3)
          .map((line) => line.getAttribute('stroke')),
      };
    },
    readFileSync(await download.path(), 'utf8'),
  );
}

test('the keyboard drives an offline page, which draws the messages that were sent', async () => {
  const { page, problems, textOf } = await openOffline(stored);
  await textOf('.summary').toContain('4 ranks on 2 nodes · 9 messages · 76 B');
  await textOf('.problem').toContain('rank 3 on n1 threw Error: no data');
  await textOf('.doings').toMatch(/^Still waiting.*Rank 2: receive from 3, tag 5/);
  await textOf('tbody').toBe('within a socket 2 16 B within a node 3 28 B over the network 4 32 B');

  const { heads } = await exported(page, () => page.keyboard.press('s'));
  const drawn = Object.values(LEVEL_STYLES).map(({ colour }) => heads.filter((c) => c === colour));
  expect(drawn.map(({ length }) => length)).toEqual([2, 3, 4]);
  const matrix = await exported(page, () => page.getByLabel('Export the matrix').press('Enter'));
  expect(matrix.texts.filter((text) => text.endsWith(' B'))).toEqual([
    '20 B',
    ...Array(7).fill('8 B'),
  ]);

  for (const key of ['Tab', 'ArrowRight']) await page.keyboard.press(key);
  await textOf('.pair').toBe('Rank 0 to rank 1: 2 messages, 20 B');
  await page.keyboard.press('Home');
  await textOf('.pair').toBe('Rank 0 to rank 1: 0 messages, 0 B');
  for (const key of ['Tab', 'ArrowRight']) await page.keyboard.press(key);
  await textOf('tbody').toMatch(/ 1 8 B/);
  await textOf('.doings').toMatch(/allreduce 1 \(recursive-doubling\), 8 B · send to/);
  await page.keyboard.press('Space');
  await textOf('tbody').not.toMatch(/ 0 0 B.* 0 0 B/);
  expect(problems).toEqual([]);
});

test('the mouse zooms, places the cursor and asks for details', async () => {
  const { page, problems, textOf } = await openOffline(stored);
  await textOf('.doings').toContain('Still waiting');
  const { x, y, width, height } = await page.locator('.frame canvas').boundingBox();
  await page.mouse.click(x + width * 0.95, y + height * 0.72);
  await textOf('.doings').toContain('At the cursor');
  await textOf('.detail').toBe('Rank 2: receive from 3, tag 5 (never ended)');
  await page.mouse.wheel(0, -900);
  await textOf('.detail').toContain('Drag to pan');
  expect((await exported(page, () => page.keyboard.press('s'))).heads).toEqual([]);
  expect(problems).toEqual([]);
});

test.each([LECTURE_SCREEN, PHONE])('HTML in a trace stays text, and fits %j', async (viewport) => {
  const markup = `</script><img src=x onerror=alert(1)><!--&lt;${'w'.repeat(200)}`;
  const trace = stored.replace(/sample\.js|no data|n1|recursive-doubling|Partners/g, markup);
  const { page, problems, textOf } = await openOffline(trace, viewport);
  await textOf('h1').toBe(markup);
  await textOf('.problem').toContain(`on ${markup} threw Error: ${markup}`);
  await page.keyboard.press(']');
  await textOf('.doings').toContain(markup);
  const { tags, texts } = await exported(page, () => page.keyboard.press('s'));
  expect(tags).toEqual(['g', 'polyline', 'rect', 'svg', 'text', 'title']);
  expect(texts.join()).toContain('</script><img');
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
  expect(problems).toEqual([]);
});

test('ucg run --view shows a job as it runs, and all of it to a page opened afterwards', async () => {
  const job = programOf(`await world.barrier();
    const { existsSync } = await import('node:fs');
    while (rank === 0 && !existsSync('go')) await new Promise((wake) => setTimeout(wake, 20));
    await world.bcast(new Int8Array(100));`);
  const cwd = folderWith({ 'job.mjs': job });
  const server = await startServing('run -np 2 --view --port 0 job.mjs'.split(' '), { cwd });
  onTestFinished(() => server.stop());
  const early = await open(server.url);
  await early.textOf('.summary').toMatch(/2 messages.*running/);
  await early.textOf('.doings').toMatch(/Rank 1: bcast .* receive from 0/);

  writeFileSync(join(cwd, 'go'), '');
  const finished = /3 messages · 100 B .* exit status 0/;
  await early.textOf('.summary').toMatch(finished);
  const late = await open(server.url);
  await late.textOf('.summary').toMatch(finished);
  expect(await server.stop()).toBe(0);
  expect([...early.problems, ...late.problems]).toEqual([]);
});
