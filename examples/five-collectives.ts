// Runs Hyper MPI's five collectives, checks each result and says which algorithm UCG chose.
//
//   ucg run -np 16 -N 2 examples/five-collectives.ts
//   ucg run -np 16 -N 2 -x UCG_PLANC_UCX_ALLREDUCE_ATTR=I:7S:200R:0- examples/five-collectives.ts
import assert from 'node:assert/strict';
import { init } from 'ucg-emu';

const world = await init();
const { rank, size } = world;

const nodes = new Set(await world.allgatherValue(world.hostname)).size;
if (rank === 0) console.log(`${size} ranks on ${nodes} nodes`);

/** A wrong result on any rank ends the job, so rank 0 speaks only once all have checked. */
async function check(actual: unknown, expected: unknown): Promise<void> {
  const { collective, id, name } = world.lastAlgorithm!;
  assert.deepEqual(actual, expected, `${collective} gave a wrong result`);
  await world.barrier();
  if (rank === 0) console.log(`${collective.padEnd(10)}  ok  algorithm ${id} (${name})`);
}

const sums = new Float64Array(1000);
await world.allreduce(new Float64Array(1000).fill(rank + 1), sums);
await check(sums, new Float64Array(1000).fill((size * (size + 1)) / 2));

const greeting = new TextEncoder().encode('hello');
const heard = rank === 0 ? greeting.slice() : new Uint8Array(greeting.length);
await world.bcast(heard, { root: 0 });
await check(heard, greeting);

// Rank r's block is r + 1 copies of r.
const counts = Array.from({ length: size }, (_, r) => r + 1);
const ownBlock = new Int32Array(rank + 1).fill(rank);
const allBlocks = Int32Array.from(counts.flatMap((count, r) => Array(count).fill(r)));

const gathered = new Int32Array(allBlocks.length);
await world.allgatherv(ownBlock, gathered, { counts });
await check(gathered, allBlocks);

const dealt = new Int32Array(rank + 1).fill(-1);
await world.scatterv(rank === 0 ? allBlocks : null, dealt, { counts, root: 0 });
await check(dealt, ownBlock);

// The last rank comes late, and nobody may leave before it has entered.
if (rank === size - 1) await new Promise((resolve) => setTimeout(resolve, 50));
const lastEntry = Date.now();
await world.barrier();
const exit = Date.now();
const { id, name } = world.lastAlgorithm!;
assert.ok(exit >= (await world.allreduceValue(lastEntry, { op: 'max' })), 'left the barrier early');
await world.barrier();
if (rank === 0) console.log(`barrier     ok  algorithm ${id} (${name})`);

await world.finalize();
