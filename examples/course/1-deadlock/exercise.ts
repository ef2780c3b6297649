// Every rank passes `outgoing` to its right neighbor, and fills `incoming` from its left one.
// This works for short messages only. Make it work for any length, on 2 or more ranks.
//
//   npx ucg course check 1
import type { Communicator } from 'ucg-emu';

export default async function passRight(
  world: Communicator,
  outgoing: Int32Array,
  incoming: Int32Array,
): Promise<void> {
  const right = (world.rank + 1) % world.size;
  const left = (world.rank + world.size - 1) % world.size;
  await world.send(outgoing, { dest: right });
  await world.recv(incoming, { source: left });
}
