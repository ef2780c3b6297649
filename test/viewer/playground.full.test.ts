import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { selectAlgorithm } from '../../src/index.js';
import { LECTURE_SCREEN, PHONE } from '../support/browser.js';
import { follow, usePlayground } from './playground-browser.js';

const open = usePlayground();
const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const textOf = (page, selector) => page.locator(selector).first().innerText();

async function enter(page, name, value) {
  await page.fill(`[name=${name}]`, value);
  await page.keyboard.press('Enter');
}

test('it opens on the ring, one click from the comparison and its crossover', async () => {
  const page = await open();
  expect(await page.locator('.lane h2').allInnerTexts()).toEqual(['ring']);
  await page.click('text=Ring beside recursive doubling');
  await eventually(() => page.locator('.lane h2').allInnerTexts()).toEqual([
    'ring',
    'recursive-doubling',
  ]);
  expect(await textOf(page, '.lane header')).toMatch(
    /faster here[^]*14 steps\s+112 messages\s+14 MiB/,
  );
  expect(await textOf(page, '.cards section')).toMatch(
    /recursive-doubling is faster on short.*ring from about/,
  );
  expect(await page.locator('.curve').count()).toBe(2);
  expect(await page.locator('.crossover').count()).toBe(1);
  expect(await page.locator('.critical-path').count()).toBe(2);
  for (const key of '345') {
    await page.keyboard.press(key);
    await eventually(() => page.locator(`nav a:nth-child(${key})[aria-current]`).count()).toBe(1);
    expect(await page.locator('.problem').count()).toBe(0);
  }
});

test('the keyboard drives it, and the URL holds its state', async () => {
  const page = await open('algorithm=ring&ranks=4');
  const after = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return textOf(page, 'output');
  };
  expect(await after('ArrowLeft', 'ArrowRight', 'PageDown')).toBe('2 / 6');
  expect(await after('End', 'ArrowRight', 'ArrowLeft', 'j', 'j')).toBe('5 / 6');
  expect(await textOf(page, '.followed')).toMatch(/^Rank 1 \[send\(2, .*recv\(0, /);
  expect(await textOf(page, '.line.current')).toContain("phase('Allgather");
  await eventually(() => page.url()).toMatch(
    /#collective=allreduce&algorithm=ring&ranks=4&step=5&rank=1$/,
  );
  const stage = await page.innerHTML('.narration');
  await page.reload();
  expect([await page.innerHTML('.narration'), await textOf(page, '.followed b')]).toEqual([
    stage,
    'Rank 1 ',
  ]);

  await after('Home', '+', '+', '+', 'Space');
  await eventually(() => textOf(page, 'output')).toBe('6 / 6');
  await eventually(() => textOf(page, '.primary')).toBe('Play');
  await page.fill('[type=range]', '3');
  expect(await page.locator('.block.final').count()).toBe(4);
});

test('playing sends a packet along each arrow, and pausing stops it', async () => {
  const page = await open('algorithm=ring&ranks=4');
  const packets = await page.evaluate(() =>
    [1, 2].map(() => {
      document.querySelector('.primary').click();
      return document.querySelectorAll('.packet').length;
    }),
  );
  expect(packets).toEqual([4, 0]);
});

test('the controls change the run, Back undoes it, and a bad value changes nothing', async () => {
  const page = await open('collective=bcast&algorithm=ring&ranks=8&nodes=8&root=7');
  await enter(page, 'ranks', '5');
  expect(await page.locator('.rank').count()).toBe(5);
  expect(await page.inputValue('[name=root]')).toBe('4');
  await enter(page, 'ranks', '500');
  expect(await textOf(page, '.problem')).toContain('from 1 to 128, not "500"');
  expect(await page.inputValue('[name=ranks]')).toBe('5');
  await page.goBack();
  await eventually(() => page.locator('.rank').count()).toBe(8);
  await page.selectOption('[name=collective]', 'scan');
  expect(await textOf(page, '.source')).toContain("collective: 'scan'");
});

test('bad values in the URL are named, as text', async () => {
  const page = await open('ranks=0&algorithm=<img src=x>&rnks=3&step=99&%');
  expect(await page.locator('.problem').allInnerTexts()).toEqual([
    expect.stringContaining('ranks must be an integer from 1 to 128'),
    expect.stringContaining('no algorithm "<img src=x>"'),
    expect.stringContaining('did you mean ranks?'),
    expect.stringContaining('no field "%"'),
    expect.stringContaining('step 99 is past the end'),
  ]);
  expect(await page.locator('.rank').count()).toBe(8);
});

test('it says what the policy picks, and why an algorithm does not apply', async () => {
  const page = await open('algorithm=ring&ranks=16&nodes=4&commutative=false');
  const query = { collective: 'allreduce', nodes: 4, ppn: 4, count: 2 ** 18, commutative: false };
  const { name } = selectAlgorithm(query);
  expect(await textOf(page, '.problem')).toContain('it needs a commutative operation');
  expect(await textOf(page, '.policy .verdict')).toMatch(new RegExp(`^${name}: `));
  expect(await textOf(page, '.policy')).toMatch(/Passed over: .* needs a commutative operation/);
  await page.click('.problem button');
  expect(await textOf(page, '.lane h2')).toBe(name);
});

test("the switches give the textbook's view and real numbers", async () => {
  const page = await open('collective=bcast&algorithm=basic&ranks=8&nodes=8');
  expect(await textOf(page, '.totals')).toMatch(/^1 step\s/);
  await page.check('[name=view]');
  expect(await textOf(page, '.totals')).toMatch(/^7 steps/);
  await page.check('[name=cells]');
  expect(await page.textContent('.block.final text')).toMatch(/^10\s11\s12/);
  expect(await page.locator('.branches').count()).toBe(1);
  await page.check('[name=layout]');
  expect(await page.locator('.branches').count()).toBe(0);
  await eventually(() => page.url()).toContain('view=textbook&cells=numbers&layout=circle');
});

test("it takes Open MPI's algorithms, their parameters and either library's table", async () => {
  const page = await open('collective=bcast&ranks=4&nodes=4&bytes=8k');
  const query = { collective: 'bcast', nodes: 4, ppn: 1, count: 2048 };
  await page.selectOption('[name=library]', 'ompi');
  const { name } = selectAlgorithm({ ...query, env: { OMPI_MCA_coll: 'tuned,basic' } });
  expect(await textOf(page, '.lane h2')).toBe(name);
  await page.selectOption('[name=policy]', 'ucg');
  expect(await textOf(page, '.lane h2')).toBe(selectAlgorithm(query).name);

  await page.selectOption('[name=algorithm]', 'ompi-pipeline');
  await enter(page, 'segmentBytes', '2k');
  // Four segments down a chain of three links.
  expect(await textOf(page, '.totals')).toMatch(/^6 steps\s+12 messages/);
  await enter(page, 'segmentBytes', '-1');
  expect(await textOf(page, '.problem')).toMatch(/^Not changed: segmentBytes .* from 0 up/);
});

test('stepping leaves the same picture as drawing afresh', async () => {
  const page = await open('algorithm=rabenseifner&ranks=6&cells=numbers');
  const pictures = () =>
    page.evaluate(() =>
      [...document.querySelectorAll('.figures .canvas *')].map(
        ({ tagName, attributes, textContent }) =>
          [
            tagName,
            [...attributes].map(({ name, value }) => `${name}=${value}`).sort(),
            textContent,
          ].join(),
      ),
    );
  for (const key of ['End', 'Home', 'ArrowRight', 'ArrowRight', 'ArrowRight'])
    await page.keyboard.press(key);
  const stepped = await pictures();
  await follow(page, 'step=3&algorithm=rabenseifner&ranks=6&cells=numbers');
  expect(await pictures()).toEqual(stepped);
});

test('a step and each picture save as well-formed SVG', async () => {
  const page = await open('algorithm=ring&ranks=4&step=2');
  await page.waitForSelector('.race');
  const savers = await page.locator('button:has-text("SVG"), button:has-text("Save step")').all();
  const arrows = [];
  for (const saver of savers) {
    const [download] = await Promise.all([page.waitForEvent('download'), saver.click()]);
    const count = (text) => {
      const root = new DOMParser().parseFromString(text, 'image/svg+xml').documentElement;
      const sound = root instanceof SVGSVGElement && !root.querySelector('parsererror');
      return sound && root.querySelectorAll('.message').length;
    };
    arrows.push(await page.evaluate(count, readFileSync(await download.path(), 'utf8')));
  }
  expect(arrows).toEqual([4, 4, 0, 0, 0, 0]);
});

/** The texts that collide or leave their picture. Slanted ones have no true box, and are left out. */
function crowdedTexts() {
  return [...document.querySelectorAll('figure svg')].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll('text')]
      .filter((text) => Math.abs(text.getCTM().a * text.getCTM().b) < 0.01)
      .map((text) => {
        // A line's box is taller than its letters.
        const { left, right, top, bottom, height } = text.getBoundingClientRect();
        const slack = text.hasAttribute('transform') ? 0 : 0.18 * height;
        return { text: text.textContent, left, right, top: top + slack, bottom: bottom - slack };
      });
    const overlap = (a, b) =>
      a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const outside = (box) =>
      box.left < frame.left - 1 ||
      box.right > frame.right + 1 ||
      box.top < frame.top - 1 ||
      box.bottom > frame.bottom + 1;
    return boxes
      .filter(
        (box, index) => outside(box) || boxes.slice(index + 1).some((other) => overlap(box, other)),
      )
      .map(({ text }) => `${svg.ariaLabel}: ${text}`);
  });
}

describe.each([LECTURE_SCREEN, PHONE])('at $width x $height', (viewport) => {
  test.each(['4&nodes=2', '13&nodes=3', '64&nodes=8'])(
    'nothing overlaps for ranks=%s',
    async (ranks) => {
      const page = await open('', { viewport });
      for (const algorithms of ['ring', 'rabenseifner&versus=socket-knomial']) {
        await follow(page, `algorithm=${algorithms}&ranks=${ranks}&step=3`);
        await page.waitForSelector('.race');
        expect(await page.evaluate(crowdedTexts)).toEqual([]);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
          viewport.width,
        );
        if (viewport === PHONE) continue;
        const [figure, player] = await Promise.all(
          ['.ranks', '.player'].map((part) => page.locator(part).first().boundingBox()),
        );
        expect(figure.y + figure.height).toBeLessThanOrEqual(player.y);
      }
    },
  );
});
