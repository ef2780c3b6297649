// Sample sort. The ranks agree on a range of keys for each, and send every key to its owner.
//
//   ucg run -np 4 examples/parallel-sort.ts [keys per rank]
import { init } from 'ucg-emu';

const world = await init();
const { size } = world;
const length = Number(process.argv[2] ?? 8);

async function show(title: string, keys: Int32Array): Promise<void> {
  const everyones = await world.gatherValue(keys);
  if (everyones) console.log(title, everyones.map((part) => part.join(' ')).join(' | '));
}

const keys = Int32Array.from({ length }, () => Math.random() * 1000);
await show('before:', keys);

// 1. Each rank sorts its own keys and offers evenly spaced samples of them.
keys.sort();
const samples = Int32Array.from({ length: size }, (_, i) => keys[Math.floor((i * length) / size)]);
const allSamples = new Int32Array(size * size);
await world.allgather(samples, allSamples);

// 2. Every size-th sample is a splitter: the keys from there on belong to the next rank.
const splitters = allSamples.sort().filter((_, index) => index > 0 && index % size === 0);
const sendcounts = new Int32Array(size);
let owner = 0;
for (const key of keys) {
  while (owner < splitters.length && key >= splitters[owner]) owner++;
  sendcounts[owner]++;
}

// 3. The ranks tell each other how many keys are coming, and then send them.
const recvcounts = new Int32Array(size);
await world.alltoall(sendcounts, recvcounts);
const owned = new Int32Array(recvcounts.reduce((sum, count) => sum + count));
await world.alltoallv(keys, owned, { sendcounts, recvcounts });

await show('after: ', owned.sort());
await world.finalize();
