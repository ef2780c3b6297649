import type { Communicator } from 'ucg-emu';

export default async function passRight(
  world: Communicator,
  outgoing: Int32Array,
  incoming: Int32Array,
): Promise<void> {
  const dest = (world.rank + 1) % world.size;
  const source = (world.rank + world.size - 1) % world.size;
  await Promise.all([world.send(outgoing, { dest }), world.recv(incoming, { source })]);
}
