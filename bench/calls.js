/** The call that the benchmarks repeat, on doubles. A bcast's root goes round with the turn. */
export function callFor(world, name, bytes) {
  const { rank, size } = world;
  const send = new Float64Array(bytes / 8).fill(rank + 1);
  const recv = new Float64Array(name === 'allgatherv' ? size * send.length : send.length);
  const counts = Array(size).fill(send.length);
  return {
    allreduce: () => world.allreduce(send, recv),
    bcast: (turn) => world.bcast(send, { root: turn % size }),
    allgatherv: () => world.allgatherv(send, recv, { counts }),
    barrier: () => world.barrier(),
  }[name];
}
