// A job of one second, of which a twentieth cannot be shared out.
//
//   npx ucg run --platform textbook --compute declared -np 1,2,4,16,64,256 examples/course/7-speed-up/example.ts
import { init } from 'ucg-emu';

const world = await init();

// `compute` stands for work that takes so many seconds.
const input = new Float64Array(250_000);
if (world.rank === 0) await world.compute(0.05);
await world.bcast(input);

await world.compute(0.95 / world.size);
await world.allreduceValue(1);

await world.finalize();
