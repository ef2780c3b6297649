// One measurement of bench/harness.js, in a fresh process. It prints JSON.
// Usage: node --expose-gc bench/harness-runs.js RANKS RUNS
import { setImmediate as nextTurn } from 'node:timers/promises';
import { runRanks } from '../dist/testing.js';

const [ranks, runs] = process.argv.slice(2).map(Number);

async function timeRun() {
  const start = performance.now();
  await runRanks({ ranks }, async (world) => {
    const sum = new Int32Array(1);
    await world.allreduce(Int32Array.of(world.rank), sum);
    if (sum[0] !== (ranks * (ranks - 1)) / 2) throw new Error(`the sum is ${sum[0]}`);
  });
  return performance.now() - start;
}

async function footprint() {
  await new Promise((resolve) => setTimeout(resolve, 20));
  await nextTurn();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { bytes: heapUsed + arrayBuffers, handles: process.getActiveResourcesInfo().length };
}

const timesMs = new Float64Array(runs);
const footprints = [];
for (let run = 0; run < runs; run++) {
  timesMs[run] = await timeRun();
  if (run === runs >> 1 || run === runs - 1) footprints.push(await footprint());
}
const peakBytes = process.resourceUsage().maxRSS * 1024;
console.log(JSON.stringify({ timesMs: [...timesMs], footprints, peakBytes }));
