// Times calls of one collective, back to back. open-mpi/time-collective.c does the same in C.
// Usage: ucg run -np N time-collective.js COLLECTIVE BYTES TIMED UNTIMED; prints µs a call.
import { init } from 'ucg-emu';
import { callFor } from './calls.js';

const world = await init();
const [name, ...figures] = process.argv.slice(2);
const [bytes, timed, untimed] = figures.map(Number);
const call = callFor(world, name, bytes);

for (let turn = 0; turn < untimed; turn++) await call(turn);
await world.barrier();
const start = performance.now();
for (let turn = 0; turn < timed; turn++) await call(turn);
const slowest = await world.allreduceValue(performance.now() - start, { op: 'max' });
if (world.rank === 0) console.log((1000 * slowest) / timed);
await world.finalize();
