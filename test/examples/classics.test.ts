import { expect, test } from 'vitest';
import { sortedLines, ucg } from '../support/ucg.js';

async function outputOf(example, ranks = 4) {
  const { status, stdout, stderr } = await ucg(`run -np ${ranks} examples/${example}`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

const numbersIn = (text) => text.match(/[\d.]+/g).map(Number);
const sum = (values) => values.reduce((total, value) => total + value);

test('ring: the token visits every rank in turn', async () => {
  expect(sortedLines(await outputOf('ring.ts'))).toEqual([
    ...[1, 2, 3].map((rank) => `Rank ${rank} got the token from rank ${rank - 1}`),
    'The token is back, signed by 0, 1, 2, 3',
  ]);
});

test('pi: a million strips give ten decimals', async () => {
  expect(numbersIn(await outputOf('pi.ts'))[0]).toBeCloseTo(Math.PI, 10);
});

test('matrix-vector: ten rows on four ranks', async () => {
  // Row i is the sum over j < 10 of (10i + j)(j + 1), which is 550i + 330.
  const expected = Array.from({ length: 10 }, (_, row) => 550 * row + 330);
  expect(numbersIn(await outputOf('matrix-vector.ts'))).toEqual(expected);
});

test('parallel-sort: the same keys come out, in order across the ranks', async () => {
  const [before, after] = (await outputOf('parallel-sort.ts 250')).trim().split('\n');
  expect(numbersIn(before)).toHaveLength(1000);
  expect(numbersIn(after)).toEqual(numbersIn(before).sort((a, b) => a - b));
  for (const part of after.split('|')) expect(numbersIn(part).length).toBeLessThan(600);
});

test('gradient-averaging: every rank reaches the least-squares line', async () => {
  const xs = Array.from({ length: 100 }, (_, index) => index / 100);
  const ys = xs.map((x) => (x + 1) ** 2);
  const [meanX, meanY] = [sum(xs) / 100, sum(ys) / 100];
  const slope = sum(xs.map((x, i) => (x - meanX) * ys[i])) / sum(xs.map((x) => (x - meanX) ** 2));
  const intercept = meanY - slope * meanX;
  expect(sortedLines(await outputOf('gradient-averaging.ts')).map(numbersIn)).toEqual(
    [0, 1, 2, 3].map((rank) => [rank, expect.closeTo(slope, 3), expect.closeTo(intercept, 3)]),
  );
});

test('heat: uneven tiles give what one loop over the whole plate gives', async () => {
  const n = 7;
  let plate = Array.from({ length: n }, () => new Array(n).fill(0));
  const cell = (i, j) => (i < 0 ? 100 : (plate[i]?.[j] ?? 0));
  for (let step = 0; step < 20; step++) {
    const around = (i, j) => cell(i - 1, j) + cell(i + 1, j) + cell(i, j - 1) + cell(i, j + 1);
    plate = plate.map((row, i) => row.map((_, j) => around(i, j) / 4));
  }
  const [mean] = numbersIn(await outputOf(`heat.ts ${n} 20`));
  expect(mean).toBeCloseTo(sum(plate.flat()) / n ** 2, 5);
});

test('matrix-product: five rows on a grid of three by two', async () => {
  const indices = [0, 1, 2, 3, 4];
  const entry = (i, j) => sum(indices.map((k) => (i + 2 * k) * (k * j + 1)));
  const expected = indices.flatMap((i) => indices.map((j) => entry(i, j)));
  expect(numbersIn(await outputOf('matrix-product.ts 5', 6))).toEqual(expected);
});
