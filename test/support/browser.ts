import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

export const LECTURE_SCREEN = { width: 1280, height: 720 };
export const LAPTOP = { width: 1366, height: 768 };
export const PHONE = { width: 390, height: 844 };

const UCG = fileURLToPath(new URL('../../dist/ucg.js', import.meta.url));

/** Starts the Chromium on the PATH. Only full tests may ask for it. */
export function launchBrowser() {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error('there is no chromium on the PATH');
  return chromium.launch({ executablePath, args: ['--disable-background-networking'] });
}

/**
 * Opens a page. `problems` gathers its console errors, uncaught exceptions, dialogs and requests
 * for anything but the page itself, which are stopped before they leave the browser.
 */
export async function openPage(browser, url, viewport = LECTURE_SCREEN) {
  const page = await browser.newPage({ viewport });
  const problems: string[] = [];
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) problems.push(message.text());
  });
  page.on('pageerror', (error) => problems.push(error.stack ?? error.message));
  page.on('dialog', (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  const own = url.split('#')[0];
  await page.route(
    (address) => address.href.split('#')[0] !== own,
    (route) => {
      problems.push(`outside request: ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.goto(url);
  return { page, problems };
}

/** Starts a `ucg` command that serves a page, and waits until it prints the address. */
export async function startServing(args, options = {}) {
  const child = spawn(process.execPath, [UCG, ...args], options);
  const closed = once(child, 'close');
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const address = /(http:\/\/127\.0\.0\.1:\d+\/\S*)\s/.exec(output);
        if (address) resolve(address[1]);
      });
    }
    closed.then(() => reject(new Error(`ucg ended without serving: ${output}`)), reject);
  });
  return {
    url,
    output: () => output,
    /** Interrupts it as Ctrl-C would, and gives its exit status. */
    async stop() {
      child.kill('SIGINT');
      return (await closed)[0];
    },
  };
}
