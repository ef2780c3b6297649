import { readFileSync } from 'node:fs';
import { expect, vi } from 'vitest';

/** Does all five collectives, checks them, and prints one line. */
export const FIVE_COLLECTIVES = `
import { deepStrictEqual as equal } from 'node:assert';
import { init } from 'ucg-emu';
const world = await init();
const { rank, size } = world;
const ranks = Int32Array.from({ length: size }, (_, r) => r);
const counts = Array(size).fill(1);
const one = new Int32Array(1);
await world.allreduce(Int32Array.of(rank), one);
equal(one[0], (size * (size - 1)) / 2);
const large = new Float64Array(40_000).fill(rank);
await world.bcast(large, { root: size - 1 });
equal(large.every((value) => value === size - 1), true);
await world.barrier();
const all = new Int32Array(size);
await world.allgatherv(Int32Array.of(rank), all, { counts });
equal(all, ranks);
await world.scatterv(ranks, one, { counts });
equal(one[0], rank);
await world.finalize();
console.log('ok ' + rank + '/' + size);
`;

export const okLines = (size) => Array.from({ length: size }, (_, r) => `ok ${r}/${size}`).sort();

/** Rank 1 does `fault` while the others wait for it. Every rank prints its process id. */
export const failingProgram = (fault) => `
import { init } from 'ucg-emu';
const world = await init();
console.log('pid ' + process.pid);
await world.barrier();
if (world.rank === 1) {
  console.log('fault');
  ${fault};
} else {
  await world.barrier();
  await world.finalize();
}
`;

export const pidsIn = (text) => [...text.matchAll(/pid (\d+)/g)].map(([, pid]) => Number(pid));

/** An orphan that has died stays listed until something collects it, which a container may not. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

export async function expectGone(pids, count) {
  expect(pids).toHaveLength(count);
  await eventually(() => expect(pids.filter(isRunning)).toEqual([]));
}
