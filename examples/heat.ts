// Heat spreads through a square plate whose top edge is held at 100 degrees and the others at 0.
// Each rank has a tile of the plate, with a halo round it for its neighbours' edge cells.
//
//   ucg run -np 4 examples/heat.ts [cells on a side] [steps]
import { init, strided, type Strided } from 'ucg-emu';

const world = await init();
const n = Number(process.argv[2] ?? 24);
const steps = Number(process.argv[3] ?? 100);

const grid = await world.cartesian({ dims: [0, 0] });
if (n < grid.dims[0]) throw new Error(`a side needs at least ${grid.dims[0]} cells`);
// The cells need not divide evenly: the last ranks take one more.
const [rows, columns] = grid.dims.map((dim, d) => Math.floor((n + grid.coords[d]) / dim));
const width = columns + 2;

let tile = new Float64Array((rows + 2) * width);
if (grid.coords[0] === 0) tile.fill(100, 0, width);
let next = tile.slice();

const row = (i: number): Float64Array => tile.subarray(i * width + 1, (i + 1) * width - 1);
const column = (j: number): Strided =>
  strided(tile, { offset: width + j, count: rows, stride: width });

for (let step = 0; step < steps; step++) {
  // Past the plate's edge the neighbour is PROC_NULL, so the halo there keeps its temperature.
  await Promise.all([
    grid.sendrecv(row(rows), row(0), grid.shift(0, 1)),
    grid.sendrecv(row(1), row(rows + 1), grid.shift(0, -1)),
    grid.sendrecv(column(columns), column(0), grid.shift(1, 1)),
    grid.sendrecv(column(1), column(columns + 1), grid.shift(1, -1)),
  ]);
  for (let i = 1; i <= rows; i++) {
    for (let at = i * width + 1; at <= i * width + columns; at++) {
      next[at] = (tile[at - width] + tile[at + width] + tile[at - 1] + tile[at + 1]) / 4;
    }
  }
  [tile, next] = [next, tile];
}

let heat = 0;
for (let i = 1; i <= rows; i++) heat += row(i).reduce((sum, cell) => sum + cell);
const total = await grid.reduceValue(heat);
if (total !== undefined) console.log(`mean temperature: ${(total / n ** 2).toFixed(6)}`);

await world.finalize();
