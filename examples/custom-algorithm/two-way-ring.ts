import {
  commutativeOperation,
  defineAlgorithm,
  evenBlocks,
  neighbors,
  phase,
  recv,
  reduce,
  send,
} from 'ucg-emu';

/**
 * Two-way ring allreduce: half of the data goes around to the right, and half to the left.
 * The plain ring uses each link in one direction only; this one uses both at once.
 * Cost, on full-duplex links: 2(p-1)·α + n(p-1)/p·β + n(p-1)/p·γ
 */
export const twoWayRing = defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'two-way-ring',
  requires: [commutativeOperation],
  *steps({ group, data, scratch }) {
    const { rank, size } = group;
    const { left, right } = neighbors(group);
    const half = evenBlocks(data, 2);
    const rightward = evenBlocks(half(0), size);
    const leftward = evenBlocks(half(1), size);

    yield phase('Reduce-scatter: each block goes around its ring, collecting every contribution.');
    for (let step = 0; step < size - 1; step++) {
      const fromLeft = scratch(rightward(rank - step - 1).count);
      const fromRight = scratch(leftward(rank + step + 1).count);
      yield [
        send(right, rightward(rank - step)),
        send(left, leftward(rank + step)),
        recv(left, fromLeft),
        recv(right, fromRight),
      ];
      yield reduce(fromLeft, rightward(rank - step - 1));
      yield reduce(fromRight, leftward(rank + step + 1));
    }

    yield phase('Allgather: the finished blocks go around once more.');
    for (let step = 0; step < size - 1; step++) {
      yield [
        send(right, rightward(rank - step + 1)),
        send(left, leftward(rank + step - 1)),
        recv(left, rightward(rank - step)),
        recv(right, leftward(rank + step)),
      ];
    }
  },
});
