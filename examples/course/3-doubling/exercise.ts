// This allreduce works only when the number of ranks is a power of two. Make it work for any.
//
//   npx ucg course check 3
import { commutativeOperation, defineAlgorithm, recv, reduce, send } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'my-doubling',
  requires: [commutativeOperation],
  *steps({ group: { rank, size }, data, scratch }) {
    const incoming = scratch(data.count);
    for (let distance = 1; distance < size; distance *= 2) {
      const partner = rank ^ distance;
      if (partner >= size) continue;
      yield [send(partner, data), recv(partner, incoming)];
      yield reduce(incoming, data);
    }
  },
});
