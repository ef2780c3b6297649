// C = A·B in blocks, by SUMMA. Each rank of a grid has one block of each matrix. In turn, a panel
// of A's columns goes along the grid's rows, and the matching panel of B's rows down its columns.
//
//   ucg run -np 4 examples/matrix-product.ts [n]
import { init, strided } from 'ucg-emu';

const world = await init();
const n = Number(process.argv[2] ?? 6);

const grid = await world.cartesian({ dims: [0, 0] });
const gridRow = await grid.sub([false, true]);
const gridColumn = await grid.sub([true, false]);

/** The first index of a block, along a dimension of the grid. */
const start = (d: number, block: number): number => Math.ceil((block * n) / grid.dims[d]);
const owner = (d: number, index: number): number => Math.floor((index * grid.dims[d]) / n);
const [top, left] = grid.coords.map((block, d) => start(d, block));
const [rows, columns] = grid.coords.map((block, d) => start(d, block + 1) - start(d, block));

function blockOf(entry: (i: number, j: number) => number): Float64Array {
  return Float64Array.from({ length: rows * columns }, (_, at) =>
    entry(top + Math.floor(at / columns), left + (at % columns)),
  );
}
const a = blockOf((i, j) => i + 2 * j);
const b = blockOf((i, j) => i * j + 1);
const c = blockOf(() => 0);

for (let k = 0; k < n;) {
  // A panel ends where either matrix passes to another rank.
  const [aRoot, bRoot] = [owner(1, k), owner(0, k)];
  const width = Math.min(start(1, aRoot + 1), start(0, bRoot + 1)) - k;

  const aPanel = new Float64Array(rows * width);
  const bPanel = new Float64Array(width * columns);
  if (gridRow.rank === aRoot) {
    for (let i = 0, from = k - left; i < rows; i++, from += columns) {
      aPanel.set(a.subarray(from, from + width), i * width);
    }
  }
  if (gridColumn.rank === bRoot)
    bPanel.set(b.subarray((k - top) * columns, (k - top + width) * columns));
  await Promise.all([
    gridRow.bcast(aPanel, { root: aRoot }),
    gridColumn.bcast(bPanel, { root: bRoot }),
  ]);

  for (let i = 0; i < rows; i++) {
    for (let p = 0; p < width; p++) {
      for (let j = 0; j < columns; j++)
        c[i * columns + j] += aPanel[i * width + p] * bPanel[p * columns + j];
    }
  }
  k += width;
}

// Rank 0 takes each block straight into its place in the whole matrix.
const sending = grid.send(c, { dest: 0 });
if (grid.rank === 0) {
  const whole = new Float64Array(n * n);
  for (let source = 0; source < grid.size; source++) {
    const coords = grid.coordsOf(source);
    const [i, j] = coords.map((block, d) => start(d, block));
    const [count, blockLength] = coords.map((block, d) => start(d, block + 1) - start(d, block));
    await grid.recv(strided(whole, { offset: i * n + j, count, stride: n, blockLength }), {
      source,
    });
  }
  for (let i = 0; i < n; i++) console.log(whole.subarray(i * n, (i + 1) * n).join(' '));
}
await sending;

await world.finalize();
