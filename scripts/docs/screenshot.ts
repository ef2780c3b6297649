// Makes the README's picture: npm run build && npx tsx scripts/docs/screenshot.ts
import { launchBrowser, openPage, startServing } from '../../test/support/browser.js';

const STATE = 'algorithm=ring&versus=recursive-doubling&ranks=8&nodes=2&sockets=1&step=3';

const [browser, server] = await Promise.all([
  launchBrowser(),
  startServing(['view', '--port', '0']),
]);
try {
  const { page } = await openPage(browser, `${server.url}#${STATE}`);
  await page.screenshot({ path: 'docs/images/playground.png' });
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
