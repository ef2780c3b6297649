// This ring allreduce stops halfway: each rank has the total of one block only. Finish it.
//
//   npx ucg course check 4
import {
  commutativeOperation,
  defineAlgorithm,
  evenBlocks,
  neighbors,
  recv,
  reduce,
  send,
} from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'my-ring',
  requires: [commutativeOperation],
  *steps({ group, data, scratch }) {
    const { left, right } = neighbors(group);
    // The index wraps around, so block(-1) is the last one.
    const block = evenBlocks(data, group.size);

    for (let step = 0; step < group.size - 1; step++) {
      const target = block(group.rank - step - 1);
      const incoming = scratch(target.count);
      yield [send(right, block(group.rank - step)), recv(left, incoming)];
      yield reduce(incoming, target);
    }

    // Which block is complete on this rank now? Pass the complete blocks around the ring.
  },
});
