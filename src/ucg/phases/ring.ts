import type { BaseContext, Blocks, DataContext } from '../collectives.js';
import type { Group } from '../group.js';
import { evenBlocks } from '../patterns/blocks.js';
import { neighbors } from '../patterns/ring.js';
import { phase, recv, reduce, send, type Steps } from '../steps.js';

/** Each rank starts with `block(rank)` and ends with all the blocks. */
export function* ringAllgather(group: Group, block: Blocks): Steps {
  yield phase('Allgather: every block travels once around the ring.');
  const { left, right } = neighbors(group);
  for (let step = 0; step < group.size - 1; step++) {
    yield [send(right, block(group.rank - step)), recv(left, block(group.rank - step - 1))];
  }
}

/** Each rank starts with its share of every block and ends with `block(rank + 1)` reduced. */
export function* ringReduceScatter(
  group: Group,
  block: Blocks,
  scratch: BaseContext['scratch'],
): Steps {
  yield phase('Reduce-scatter: each block goes around the ring, collecting every contribution.');
  const { left, right } = neighbors(group);
  let room = scratch(block(0).count);
  for (let step = 0; step < group.size - 1; step++) {
    const target = block(group.rank - step - 1);
    if (target.count > room.count) room = scratch(target.count);
    const incoming = room.slice(0, target.count);
    yield [send(right, block(group.rank - step)), recv(left, incoming)];
    yield reduce(incoming, target);
  }
}

/**
 * An allreduce: a reduce-scatter around the ring, then an allgather around it.
 *
 * @param parts cuts each block up further, for a reduce-scatter each
 */
export function* aroundRingTwice({ group, data, scratch }: DataContext, parts = 1): Steps {
  const block = evenBlocks(data, group.size);
  for (let part = 0; part < parts; part++) {
    yield* ringReduceScatter(group, (index) => evenBlocks(block(index), parts)(part), scratch);
  }
  yield* ringAllgather(group, (index) => block(index + 1));
}
