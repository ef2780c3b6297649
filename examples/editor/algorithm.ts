// This allreduce is right only on 2, 4, 8, ... ranks. Can you mend it?
import { defineAlgorithm, phase, recv, reduce, send } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'butterfly',
  *steps({ group, data, scratch }) {
    const incoming = scratch(data.count);
    for (let distance = 1; distance < group.size; distance *= 2) {
      yield phase(`Ranks ${distance} apart swap and combine.`);
      const peer = group.rank ^ distance;
      if (peer >= group.size) continue;
      yield [send(peer, data), recv(peer, incoming)];
      // The lower rank's data goes on the left.
      if (peer < group.rank) yield reduce(incoming, data);
      else yield reduce(data, incoming, data);
    }
  },
});
