// The ranks of bench/footprint.js.
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'ucg-emu';

const world = await init();
const megabytes = (bytes) => Number((bytes / 1e6).toFixed(1));

const measurements = {
  async idle() {
    await world.barrier();
    await sleep(1000);
    const before = process.cpuUsage();
    if (world.rank === 1) await sleep(5000);
    await world.barrier();
    const { user, system } = process.cpuUsage(before);
    const own = {
      'CPU ms': (user + system) / 1000,
      'RSS MB': megabytes(process.memoryUsage.rss()),
    };
    return world.gatherValue(own);
  },

  /** @param counts how many different counts the calls go through */
  async many(counts) {
    const [send, recv] = [new Int8Array(Number(counts)), new Int8Array(Number(counts))];
    const samples = [];
    for (let calls = 1; calls <= 1_000_000; calls++) {
      await world.allreduce(send.subarray(calls % counts), recv);
      if (calls % 200_000 !== 0) continue;
      globalThis.gc();
      const { heapUsed, rss } = process.memoryUsage();
      samples.push({ calls, 'heap MB': megabytes(heapUsed), 'RSS MB': megabytes(rss) });
    }
    return samples;
  },

  async large(mebibytes) {
    await world.barrier();
    const before = process.memoryUsage.rss();
    const count = (mebibytes * 2 ** 20) / 8;
    const [send, recv] = [new Float64Array(count).fill(1), new Float64Array(count)];
    const times = [];
    for (let round = 0; round < 31; round++) {
      const start = performance.now();
      await world.allreduce(send, recv);
      times.push(performance.now() - start);
    }
    const ms = Number(times.sort((a, b) => a - b)[15].toFixed(2));
    const peak = 1024 * process.resourceUsage().maxRSS;
    return { MiB: Number(mebibytes), 'median ms': ms, 'memory MB': megabytes(peak - before) };
  },
};

const result = await measurements[process.argv[2]](process.argv[3]);
if (world.rank === 0) console.log(JSON.stringify(result));
await world.finalize();
