// What one step of the playground costs the browser's main thread at 64 ranks.
// Run `node bench/playground.js [another/dist/ucg.js]` after `npm run build`. It needs Chromium.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tsImport } from 'tsx/esm/api';
import { scratchFolder, UCG } from './support.js';

const { launchBrowser, LAPTOP } = await tsImport('../test/support/browser.ts', import.meta.url);

const STEPS = 40;

/** Runs in the page: a step forward or back in each frame. */
async function step(steps) {
  for (let done = 0; done < steps; done++) {
    const key = done % 10 < 5 ? 'ArrowRight' : 'ArrowLeft';
    document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  }
}

async function millisecondsPerStep(browser, url) {
  const page = await browser.newPage({ viewport: LAPTOP });
  await page.goto(url);
  await page.waitForSelector('.policy');
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busy = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    ).value;
  const before = await busy();
  await page.evaluate(step, STEPS);
  const seconds = (await busy()) - before;
  await page.close();
  return (1000 * seconds) / STEPS;
}

const file = join(scratchFolder(), 'page.html');
const browser = await launchBrowser();
for (const ucg of [UCG, ...process.argv.slice(2)]) {
  execFileSync(process.execPath, [ucg, 'view', '--out', file]);
  for (const algorithm of ['ring', 'recursive-doubling']) {
    const url = `${pathToFileURL(file)}#algorithm=${algorithm}&ranks=64&nodes=8&step=1`;
    console.log(
      `${ucg} ${algorithm}: ${(await millisecondsPerStep(browser, url)).toFixed(1)} ms a step`,
    );
  }
}
await browser.close();
