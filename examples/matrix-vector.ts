// y = A·x. Rank 0 deals out the rows of A, each rank multiplies its own, and rank 0 collects y.
//
//   ucg run -np 4 examples/matrix-vector.ts [n]
import { init } from 'ucg-emu';

const world = await init();
const n = Number(process.argv[2] ?? 10);
const isRoot = world.rank === 0;

// Only rank 0 has the problem: A holds 0, 1, 2, ... row by row, and x is 1, 2, ..., n.
const matrix = isRoot ? Float64Array.from({ length: n * n }, (_, index) => index) : null;
const x = Float64Array.from({ length: n }, (_, index) => (isRoot ? index + 1 : 0));
const y = isRoot ? new Float64Array(n) : null;

// The rows need not divide evenly: the last ranks take one more.
const rowCounts = Array.from({ length: world.size }, (_, r) => Math.floor((n + r) / world.size));
const rows = new Float64Array(rowCounts[world.rank] * n);
await world.scatterv(matrix, rows, { counts: rowCounts.map((count) => count * n) });
await world.bcast(x);

const products = new Float64Array(rowCounts[world.rank]);
for (let row = 0; row < products.length; row++) {
  for (let column = 0; column < n; column++) products[row] += rows[row * n + column] * x[column];
}

await world.gatherv(products, y, { counts: rowCounts });
if (y) console.log(`y = ${y.join(' ')}`);

await world.finalize();
