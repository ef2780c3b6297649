// Times calls of one collective, back to back. open-mpi/time-collective.c does the same in C.
// Usage: ucg run -np N time-collective.js COLLECTIVE BYTES TIMED UNTIMED; prints µs a call.
import { init } from 'ucg-emu';

const world = await init();
const { rank, size } = world;
const [name, ...figures] = process.argv.slice(2);
const [bytes, timed, untimed] = figures.map(Number);

const send = new Float64Array(bytes / 8).fill(rank + 1);
const recv = new Float64Array(name === 'allgatherv' ? size * send.length : send.length);
const counts = Array(size).fill(send.length);
const call = {
  allreduce: () => world.allreduce(send, recv),
  bcast: (turn) => world.bcast(send, { root: turn % size }),
  allgatherv: () => world.allgatherv(send, recv, { counts }),
  barrier: () => world.barrier(),
}[name];

for (let turn = 0; turn < untimed; turn++) await call(turn);
await world.barrier();
const start = performance.now();
for (let turn = 0; turn < timed; turn++) await call(turn);
const slowest = await world.allreduceValue(performance.now() - start, { op: 'max' });
if (rank === 0) console.log((1000 * slowest) / timed);
await world.finalize();
