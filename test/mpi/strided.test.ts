import { expect, test } from 'vitest';
import { strided } from '../../src/index.js';
import { resultsOf } from '../support/ranks.js';

const counting = (length) => Int32Array.from({ length }, (_, index) => index + 1);

test.each(['inf', '0'])('layouts mix, with UCX_RNDV_THRESH=%s', async (UCX_RNDV_THRESH) => {
  const [, received] = await resultsOf({ ranks: 2, env: { UCX_RNDV_THRESH } }, async (world) => {
    if (world.rank === 0) {
      const tile = strided(counting(9), { offset: 4, count: 2, stride: 3, blockLength: 2 });
      return Promise.all([world.send(tile, { dest: 1 }), world.ssend(tile, { dest: 1 })]);
    }
    const [plain, spread] = [new Int32Array(4), new Int32Array(10).fill(-1)];
    await world.recv(plain);
    const { count } = await world.recv(strided(spread, { offset: 1, count: 5, stride: 2 }));
    return [plain.join(' '), spread.join(' '), count];
  });
  expect(received).toEqual(['5 6 8 9', '-1 5 -1 6 -1 8 -1 9 -1 -1', 4]);
});

test('a prepared bcast packs afresh at each start', async () => {
  const results = await resultsOf(3, async (world) => {
    const data = new BigInt64Array(3);
    const bcast = world.prepare.bcast(strided(data, { count: 2, stride: 2 }), { root: 1 });
    for (const value of [5n, 6n]) {
      if (world.rank === 1) data.fill(value);
      await bcast.start();
    }
    return data.join(' ');
  });
  expect(results).toEqual(['6 0 6', '6 6 6', '6 0 6']);
});

test.each([
  [[1], { count: 1, stride: 1 }, 'needs a typed array, not a plain array'],
  [
    counting(6),
    { offset: 2, count: 3, stride: 2 },
    'ends with element 6, but the array has only 6',
  ],
  [counting(6), { count: 2, stride: 1, blockLength: 2 }, 'overlap at a stride of 1'],
  [counting(6), { count: 2 }, "strided's stride"],
  [counting(6), { count: 2, stride: 2, blocklength: 1 }, 'did you mean blockLength?'],
])('a bad layout is refused (%#)', (array, options, problem) => {
  expect(() => strided(array, options)).toThrow(problem);
});

test("a subclass's constructor is not called", async () => {
  class Square extends Int32Array {
    constructor(side) {
      super(side * side);
    }
  }
  const [, square] = await resultsOf(2, async (world) => {
    const own = new Square(2).fill(world.rank + 1);
    await world.bcast(strided(own, { count: 2, stride: 2 }));
    return [...own];
  });
  expect(square).toEqual([1, 2, 1, 2]);
});

test('other collectives say that they take none', async () => {
  const column = strided(counting(4), { count: 2, stride: 2 });
  const run = resultsOf(1, (world) => world.allreduce(column, counting(2)));
  await expect(run).rejects.toThrow('only bcast and the point-to-point calls take a strided one');
});
