// π, as the area under 4 / (1 + x²). Each rank adds up its strips.
//
//   npx ucg run -np 1,2,4,8 --platform ethernet --compute declared examples/editor/program.ts
import { init } from 'ucg-emu';

const STRIPS = 100_000;
const world = await init();

const area = new Float64Array(1);
for (let strip = world.rank; strip < STRIPS; strip += world.size) {
  const x = (strip + 0.5) / STRIPS;
  area[0] += 4 / (1 + x * x) / STRIPS;
}
// On the simulated cluster, a strip takes 10 ns.
await world.compute((STRIPS / world.size) * 10e-9);

const pi = new Float64Array(1);
await world.allreduce(area, pi);
if (world.rank === 0) console.log(`π is about ${pi[0].toFixed(8)}`);

await world.finalize();
