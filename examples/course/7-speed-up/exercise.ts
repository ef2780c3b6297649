// Every rank must return the total of what `analyse` finds in all the pieces. This is right, but on
// 16 ranks it is only 6 times as fast as on one. Bring its efficiency to 80%.
//
//   npx ucg course check 7
import type { Communicator } from 'ucg-emu';

interface Job {
  pieces: number;
  /** Gives a piece's value, in 0.1 ms. Any rank may call it. */
  read(piece: number): Promise<number>;
  /** Gives what a value adds to the total, in 0.9 ms. */
  analyse(value: number): Promise<number>;
}

export default async function total(world: Communicator, job: Job): Promise<number> {
  const values = new Float64Array(job.pieces);
  if (world.rank === 0) {
    for (let piece = 0; piece < job.pieces; piece++) values[piece] = await job.read(piece);
  }
  await world.bcast(values);

  const share = Math.floor(job.pieces / world.size);
  const end = world.rank === world.size - 1 ? job.pieces : (world.rank + 1) * share;
  let sum = 0;
  for (let piece = world.rank * share; piece < end; piece++)
    sum += await job.analyse(values[piece]);
  return world.allreduceValue(sum);
}
