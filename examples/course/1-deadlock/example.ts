// Two ranks swap messages that get longer and longer. Both send first.
//
//   npx ucg run -np 2 examples/course/1-deadlock/example.ts
import { init } from 'ucg-emu';

const world = await init();
const partner = 1 - world.rank;

for (const kibibytes of [1, 64, 1024]) {
  const mine = new Uint8Array(kibibytes * 1024);
  const theirs = new Uint8Array(mine.length);
  await world.send(mine, { dest: partner });
  await world.recv(theirs, { source: partner });
  if (world.rank === 0) console.log(`Swapped ${kibibytes} KiB`);
}

await world.finalize();
