import { commutativeOperation, defineAlgorithm, recv, reduce, send } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'my-doubling',
  requires: [commutativeOperation],
  *steps({ group: { rank, size }, data, scratch }) {
    const active = 2 ** Math.floor(Math.log2(size));
    if (rank >= active) {
      yield send(rank - active, data);
      yield recv(rank - active, data);
      return;
    }

    const incoming = scratch(data.count);
    const surplus = rank + active;
    if (surplus < size) {
      yield recv(surplus, incoming);
      yield reduce(incoming, data);
    }
    for (let distance = 1; distance < active; distance *= 2) {
      yield [send(rank ^ distance, data), recv(rank ^ distance, incoming)];
      yield reduce(incoming, data);
    }
    if (surplus < size) yield send(surplus, data);
  },
});
