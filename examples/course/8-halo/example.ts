// Ranks in a column swap rows of 20 kB with both neighbors, and have 60 µs of work to do.
//
//   npx ucg run --platform textbook --compute declared -np 4 examples/course/8-halo/example.ts
import { init } from 'ucg-emu';

const world = await init();
const column = (await world.cartesian({ dims: [world.size], periods: [true] }))!;
const { source: above, dest: below } = column.shift(0, 1);
const [top, bottom, upperHalo, lowerHalo] = [0, 1, 2, 3].map(() => new Float64Array(2500));

const swapRows = () =>
  Promise.all([
    column.sendrecv(bottom, upperHalo, { dest: below, source: above }),
    column.sendrecv(top, lowerHalo, { dest: above, source: below }),
  ]);

async function time(name: string, step: () => Promise<unknown>) {
  await world.barrier();
  const start = world.wtime();
  await step();
  if (world.rank === 0) console.log(`${name}: ${Math.round(1e6 * (world.wtime() - start))} µs`);
}

await time('swap, then work', async () => {
  await swapRows();
  await world.compute(60e-6);
});

await time('work while swapping', async () => {
  const swapping = swapRows();
  await world.compute(60e-6);
  await swapping;
});

await world.finalize();
