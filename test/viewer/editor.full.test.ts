import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deflateSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { LESSONS } from '../../src/course/lessons.js';
import { LAPTOP, PHONE } from '../support/browser.js';
import { folderWith, ucg } from '../support/ucg.js';
import { follow, usePlayground } from './playground-browser.js';

const openPlayground = usePlayground();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const packed = (code) => deflateSync(code).toString('base64url');
const solutionOf = (number) =>
  readFileSync(`examples/course/${LESSONS[number - 1].folder}/solution.ts`, 'utf8');

let handout;

/** Opens the page that a teacher hands out, from a file and with no network. */
async function open(hash, viewport = LAPTOP) {
  const cwd = folderWith(handout && { 'lab.html': handout });
  if (handout === undefined) await ucg('view --out lab.html', { cwd });
  handout ??= readFileSync(join(cwd, 'lab.html'), 'utf8');
  const url = pathToFileURL(join(cwd, 'lab.html')).href;
  const page = await openPlayground(hash, { url, viewport });
  await page.context().setOffline(true);
  await page.waitForSelector('.results', { state: 'attached' });
  return page;
}

async function write(page, code) {
  await page.focus('.cm-content');
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(code);
}

/** Presses Run, and gives what the page then says. */
async function run(page) {
  await page.click('.buttons .primary');
  await page.waitForSelector('.status:text("Finished")', { timeout: 120_000 });
  return (await page.locator('.notice > span').allInnerTexts()).join('\n');
}

const markedLines = (page) => page.locator('.cm-line:has(.cm-lintRange-error)').allInnerTexts();

test('a lesson is read, failed and solved, and the answer outlasts a reload', async () => {
  const page = await open('lesson=2');
  expect(await page.innerText('.lesson h1')).toBe('2. Trees');
  expect(await page.locator('.lesson svg').count()).toBeGreaterThan(0);
  expect(await run(page)).toMatch(/^Not solved yet\. .*7 rounds/);
  expect(await page.innerText('.totals')).toMatch(/^7 steps/);

  await write(page, solutionOf(2));
  await page.reload();
  await page.waitForSelector('.cm-line:has-text("informed")');
  expect(await run(page)).toMatch(/^Solved\./);
  expect(await page.innerText('.totals')).toMatch(/^3 steps/);
  expect(await page.locator('.cm-line.running').allInnerTexts()).toEqual([
    expect.stringContaining('yield send('),
    expect.stringContaining('yield recv('),
  ]);

  await page.click('text=Start over');
  expect(await page.innerText('.status')).toBe('The code has changed since this run.');
  expect(await page.innerText('.cm-content')).toContain('the root does all the work');
});

test('each other exercise fails as handed out, and its solution passes', async () => {
  const page = await open('editor');
  for (const { number } of LESSONS.filter((each) => each.number !== 2)) {
    await follow(page, `lesson=${number}`);
    expect(await run(page), `lesson ${number}`).toMatch(/Not solved yet\./);
    await write(page, solutionOf(number));
    expect(await run(page), `lesson ${number}`).toMatch(/^Solved\./);
  }
}, 600_000);

test('a deadlock is explained at its line, with its output and its trace', async () => {
  const page = await open('example=1');
  expect(await run(page)).toMatch(
    /^deadlock: .* 0 -> 1 -> 0\n.*rank 0 waits .* in send .* at line \d+/,
  );
  expect(await markedLines(page)).toEqual([expect.stringContaining('await world.send(')]);
  expect(await page.innerText('.output')).toBe('[0] Swapped 1 KiB\n[0] Swapped 64 KiB');
  expect(await page.innerText('.trace h3')).toMatch(/^Trace of 2 ranks and 6 messages/);
});

test("a program has its own variables on each rank, and the textbook's times", async () => {
  const page = await open('editor=program&ranks=1,4&platform=textbook');
  await write(
    page,
    `import { init } from 'ucg-emu';
    let calls: number = 0;
    async function main() {
      const world = await init();
      await world.compute(400e-6 / world.size);
      if (world.rank === 1) await world.send(new Uint8Array(90_000), { dest: 0 });
      if (world.rank === 0 && world.size > 1) await world.recv(new Uint8Array(90_000), { source: 1 });
      console.log(++calls, Int32Array.of(world.size));
      await world.finalize();
    }
    main();`,
  );
  expect(await run(page)).toBe('');
  // On four ranks, 100 µs of work and a message of α + nβ = 10 + 90 µs.
  const rows = await page.locator('.timings tr').allInnerTexts();
  expect(rows.slice(1).map((row) => row.split('\t').slice(0, 4))).toEqual([
    ['1', '400 µs', '1.00', '100%'],
    ['4', '200 µs', '2.00', '50%'],
  ]);
  expect((await page.innerText('.output')).match(/\] 1 Int32Array\(1\) \[ 4 \]/g)).toHaveLength(4);
});

test("the verifier's finding is at its line, and its case can be drawn", async () => {
  const page = await open('editor=algorithm');
  expect(await run(page)).toMatch(/^butterfly is wrong \(missing-contribution\)\. 3 ranks/);
  expect(await markedLines(page)).toEqual([expect.stringContaining('yield reduce(')]);
  await page.click('text=Show it');
  await eventually(() => page.locator('.rank').count()).toBe(3);
  await eventually(() => page.locator('.blamed').count()).toBe(1);

  const algorithm = (
    body,
  ) => `import { defineAlgorithm, fanOut, knomialTree, recv, send } from 'ucg-emu';
    export default defineAlgorithm({ collective: 'bcast', id: 1, name: 'ring', *steps({ group, data }) {
      ${body} // here
    } });`;
  for (const [body, finding] of [
    ['yield recv((group.rank + 1) % group.size, data);', /deadlock/],
    ['yield send(group.size, data);', /bad-peer/],
    ['yield* fanOut({ parent: (group.rank + 1) % group.size, children: [] }, data);', /deadlock/],
    ['data.nothing.more;', /exception/],
    ['const = 1;', /^Syntax error at line 3/],
    ['let data;', /^Syntax error at line 3: .* already been declared/],
  ]) {
    await write(page, algorithm(body));
    expect(await run(page)).toMatch(finding);
    expect(await markedLines(page), body).toEqual([expect.stringContaining('// here')]);
  }
  await write(page, "import { sned } from 'ucg-emu';\nsned();");
  expect(await run(page)).toContain('did you mean send?');
});

test('an endless loop is stopped, and the next run works', async () => {
  const page = await open('editor');
  await write(page, "console.log('before');\nfor (;;) console.log('again');");
  const [worker] = await Promise.all([
    page.waitForEvent('worker'),
    page.click('.buttons .primary'),
  ]);
  await page.waitForSelector('.output :text("cut off after 2000 lines")');
  await Promise.all([worker.waitForEvent('close'), page.click('text=Stop')]);
  expect(await page.innerText('.status')).toBe('Stopped.');
  await write(page, "setTimeout(() => console.log('after'), 50);");
  await run(page);
  expect(await page.innerText('.output')).toBe('after');
});

test("a shared link runs only on a click, and leaves the reader's own work alone", async () => {
  const author = await open('editor=program&ranks=3');
  await write(author, "console.log('<img src=x> π');");
  await author.click('text=Share');
  const link = await author.inputValue('.shared input');

  const reader = await open('editor=program');
  await write(reader, '// mine');
  await follow(reader, link.split('#')[1]);
  await reader.waitForSelector('text=This code came with the link');
  await reader.selectOption('[name=platform]', 'textbook');
  expect(await reader.inputValue('[name=ranks]')).toBe('3');
  expect(await reader.locator('iframe, .output').count()).toBe(0);
  await run(reader);
  expect(await reader.innerText('.output')).toBe('<img src=x> π');
  expect(await reader.locator('.results img').count()).toBe(0);

  await write(reader, '// changed');
  await eventually(() => reader.url()).not.toContain(link.split('code=')[1]);
  await reader.reload();
  await reader.waitForSelector('.cm-line:has-text("// changed")');
  await follow(reader, 'editor=program');
  await reader.waitForSelector('.cm-line:has-text("// mine")');
  for (const [code, problem] of [
    [packed('// more than arrived').slice(0, -8), 'cut short or damaged'],
    [packed(' '.repeat(2 ** 21)), 'over 1 MiB'],
  ]) {
    await follow(reader, `code=${code}`);
    await reader.waitForSelector(`.problem:has-text("${problem}")`);
  }
});

test('code from a link reaches neither the page, its storage nor the network', async () => {
  let connections = 0;
  const target = createServer((socket) => (connections++, socket.destroy()));
  await once(target.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void target.close());
  const url = `http://127.0.0.1:${target.address().port}/`;
  const code = `const nested = (text) => new Promise((resolve, reject) =>
      Object.assign(new Worker(URL.createObjectURL(new Blob([text]))), { onmessage: ({ data }) => (data ? resolve : reject)(), onerror: reject }));
    const opened = (socket) => new Promise((onopen, onerror) => Object.assign(socket, { onopen, onerror }));
    const ways = {
      fetch: () => fetch('${url}', { mode: 'no-cors' }),
      socket: () => opened(new WebSocket('${url.replace('http', 'ws')}')),
      events: () => opened(new EventSource('${url}')),
      script: () => importScripts('${url}'),
      module: () => (0, eval)('import("${url}")'),
      font: () => new FontFace('f', 'url(${url})').load(),
      worker: () => nested('fetch("${url}").then(() => postMessage(1), () => postMessage(0))'),
      storage: () => indexedDB.open('any'),
      page: () => document.title,
    };
    for (const [name, way] of Object.entries(ways)) {
      try { await way(); console.log('reached', name); } catch {}
    }
    console.log(origin);`;
  // This page is online and its requests are not intercepted, so only its own policy stops them.
  const page = await openPlayground(`code=${packed(code)}`, { watched: false });
  await page.waitForSelector('text=This code came with the link');
  await run(page);
  expect(await page.innerText('.output')).toBe('null');
  expect(connections).toBe(0);

  await page.goto(url).catch(() => undefined);
  expect(connections).toBeGreaterThan(0);
});

test('the editor fits a phone, and follows dark mode', async () => {
  const page = await open('lesson=3', PHONE);
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  expect(await width()).toBeLessThanOrEqual(PHONE.width);
  await run(page);
  expect(await width()).toBeLessThanOrEqual(PHONE.width);
  const colours = () =>
    page.evaluate(() => [
      getComputedStyle(document.body).backgroundColor,
      getComputedStyle(document.querySelector('.rank:not(.blamed) circle')).fill,
    ]);
  expect(await colours()).toEqual(['rgb(255, 255, 255)', 'rgb(255, 255, 255)']);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await colours()).toEqual(['rgb(20, 24, 31)', 'rgb(20, 24, 31)']);
});
