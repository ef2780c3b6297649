import { defineAlgorithm, evenBlocks, neighbors, recv, send } from 'ucg-emu';
import { commutativeOperation, ringReduceScatter } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'my-ring',
  requires: [commutativeOperation],
  *steps({ group, data, scratch }) {
    const block = evenBlocks(data, group.size);
    // This is the exercise's first loop. The last block that it reduces is block(rank + 1).
    yield* ringReduceScatter(group, block, scratch);

    const { left, right } = neighbors(group);
    for (let step = 0; step < group.size - 1; step++) {
      yield [send(right, block(group.rank + 1 - step)), recv(left, block(group.rank - step))];
    }
  },
});
