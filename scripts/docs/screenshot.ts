// Makes the README's picture: npm run build && npx tsx scripts/docs/screenshot.ts
import { launchBrowser, openPage, startServing } from '../../test/support/browser.js';

const [browser, server] = await Promise.all([
  launchBrowser(),
  startServing(['view', '--port', '0']),
]);
try {
  const { page } = await openPage(browser, `${server.url}#editor=program`);
  await page.click('.buttons .primary');
  await page.waitForSelector('.status:text("Finished")');
  await page.screenshot({ path: 'docs/images/playground.png' });
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
