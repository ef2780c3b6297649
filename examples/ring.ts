// A token goes once around the ring, and each rank signs it.
//
//   ucg run -np 4 examples/ring.ts
import { init } from 'ucg-emu';

const world = await init();
const { rank, size } = world;
const right = (rank + 1) % size;
const left = (rank + size - 1) % size;

if (rank === 0) {
  // Rank 0 starts its receive with its send, so that a ring of one rank works too.
  const [, token] = await Promise.all([
    world.sendValue([0], { dest: right }),
    world.recvValue<number[]>({ source: left }),
  ]);
  console.log(`The token is back, signed by ${token.join(', ')}`);
} else {
  const token = await world.recvValue<number[]>({ source: left });
  console.log(`Rank ${rank} got the token from rank ${left}`);
  await world.sendValue([...token, rank], { dest: right });
}

await world.finalize();
