// Pi is the area under 4 / (1 + x²) from 0 to 1. The ranks take the strips of that area in turn.
//
//   ucg run -np 4 examples/pi.ts [strips]
import { init } from 'ucg-emu';

const world = await init();
const strips = Number(process.argv[2] ?? 1_000_000);
const start = world.wtime();

let area = 0;
for (let strip = world.rank; strip < strips; strip += world.size) {
  const x = (strip + 0.5) / strips;
  area += 4 / (1 + x * x) / strips;
}
const pi = await world.reduceValue(area, { op: 'sum', root: 0 });

if (world.rank === 0) {
  const seconds = world.wtime() - start;
  console.log(`pi is about ${pi} (${strips} strips, ${world.size} ranks, ${seconds.toFixed(3)} s)`);
}

await world.finalize();
