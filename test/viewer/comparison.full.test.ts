import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage, PHONE } from '../support/browser.js';
import { folderWith, ucg } from '../support/ucg.js';

test('the page of a comparison stands alone, and shows what the JSON holds', async () => {
  const name = '<img src=x onerror=alert(1)>';
  const policy = { version: 1, rules: [{ collective: 'bcast', algorithm: 'ring' }] };
  const cwd = folderWith({ [`${name}.json`]: JSON.stringify(policy) });
  const args = ['compare', `${name}.json`, '--nodes', '2,8', '--ppn', '2', '--bytes', '0,8-1m'];
  const { cells } = JSON.parse((await ucg([...args, '--json'], { cwd })).stdout);
  await ucg([...args, '--out', 'page.html'], { cwd });

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const url = pathToFileURL(join(cwd, 'page.html')).href;
  const { page, problems } = await openPage(browser, url, PHONE);
  const cellsOfMap = (index) => page.locator('.map').nth(index).locator('td').allTextContents();
  expect(await cellsOfMap(0)).toEqual(cells.map(({ best }) => String(best.algorithm)));
  expect(await cellsOfMap(2)).toEqual(
    cells.map(({ choices }) => (100 * choices[1].loss).toFixed(0)),
  );
  expect(await page.locator('figure polyline').count()).toBe(2 * 3);
  expect(await page.locator('.scores td').allTextContents()).toContain(name);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
  expect(problems).toEqual([]);
});
