import { expect, test } from 'vitest';
import { PROC_NULL } from '../../src/index.js';
import { wishForGrid } from '../../src/mpi/grid-shape.js';
import { failureOf, resultsOf } from '../support/ranks.js';

// The first three are the MPI standard's examples of MPI_Dims_create.
test.each([
  [6, [0, 0], [3, 2]],
  [7, [0, 0], [7, 1]],
  [6, [0, 3, 0], [2, 3, 1]],
  [1, [0, 0], [1, 1]],
  [72, [0, 0], [9, 8]],
  [16, [0, 0, 0], [4, 2, 2]],
  [2 ** 20, [0, 0, 0, 0], [32, 32, 32, 32]],
])('%i ranks fill %j as %j', (size, dims, chosen) => {
  expect(wishForGrid({ dims }, { rank: 0, size }).shape.dims).toEqual(chosen);
});

test('a grid is row-major, wraps where it is periodic, and leaves surplus ranks out', async () => {
  const grids = await resultsOf(7, (world) =>
    world.cartesian({ dims: [2, 3], periods: [false, true] }),
  );
  expect(grids.map((grid) => grid?.coords.join(''))).toEqual([
    '00',
    '01',
    '02',
    '10',
    '11',
    '12',
    undefined,
  ]);
  const grid = grids[3];
  expect(grid.shift(0)).toEqual({ source: 0, dest: PROC_NULL });
  expect(grid.shift(1, 1)).toEqual({ source: 5, dest: 4 });
  expect(grid.shift(1, -7)).toEqual({ source: 4, dest: 5 });
  expect([grid.rankOf([0, -1]), grid.rankOf([-1, 0]), grid.coordsOf(5)]).toEqual([
    2,
    PROC_NULL,
    [1, 2],
  ]);
  expect(() => grid.shift(2)).toThrow('shift on rank 3: the dimension must be from 0 to 1, not 2');
  expect(() => grid.rankOf([1])).toThrow('an entry for each of the 2 dimensions, not 1');
  expect(() => grid.coordsOf(6)).toThrow('the rank 6 is out of range');
});

test('a sub-grid and a copy are grids too', async () => {
  const results = await resultsOf(12, async (world) => {
    const grid = await world.cartesian({ dims: [2, 3, 2], periods: [true, false, false] });
    const plane = await (await grid.dup()).sub([true, false, true]);
    const { dims, periods, coords } = plane;
    return { dims, periods, coords, members: await plane.allgatherValue(world.rank) };
  });
  expect(results[9]).toEqual({
    dims: [2, 2],
    periods: [true, false],
    coords: [1, 1],
    members: [2, 3, 8, 9],
  });
});

test.each([
  [() => ({ dims: [0, 3] }), 'cannot take all 4 ranks, which are no multiple of 3'],
  [() => ({ dims: [2, 3] }), 'needs 6 ranks, but there are 4'],
  [() => ({ dims: [2, -2] }), 'dims[1]'],
  [() => ({ dims: 2 }), 'dims must be a list'],
  [() => ({ dims: [2, 2], periods: [true] }), 'periods must have an entry for each'],
  [() => ({ dims: [4], periods: ['no'] }), 'periods[0] must be true or false'],
  [(rank) => ({ dims: rank === 3 ? [1, 4] : [4, 1] }), 'ranks 0 and 3 disagree on the dims'],
])('a bad grid fails on every rank (%#)', async (optionsOf, problem) => {
  const errors = await resultsOf(4, (world) => failureOf(world.cartesian(optionsOf(world.rank))));
  for (const { message } of errors) expect(message).toContain(problem);
});
