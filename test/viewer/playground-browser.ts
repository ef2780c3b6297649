import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser, openPage, startServing } from '../support/browser.js';

/** Starts a browser and `ucg view` for a file's tests, and gives the way to open a page. */
export function usePlayground() {
  let browser, server;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser(), startServing(['view', '--port', '0'])]);
  }, 60_000);
  afterAll(() => Promise.all([browser?.close(), server?.stop()]), 60_000);

  /** The test fails if the page logs an error or asks for anything, unless it is not `watched`. */
  return async (hash = '', { viewport, url = server.url, watched = true } = {}) => {
    if (!watched) {
      const page = await browser.newPage({ viewport });
      onTestFinished(() => page.close());
      await page.goto(`${url}#${hash}`);
      return page;
    }
    const { page, problems } = await openPage(browser, `${url}#${hash}`, viewport);
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    return page;
  };
}

/** Goes to another state of the open page, as a link would. */
export function follow(page, hash) {
  const go = (to) =>
    new Promise((resolve) => {
      addEventListener('hashchange', () => resolve(undefined), { once: true });
      location.hash = to;
    });
  return page.evaluate(go, hash);
}
