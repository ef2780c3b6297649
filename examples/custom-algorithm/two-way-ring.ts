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
 * Two-way ring allreduce: half of the data goes clockwise and half counter-clockwise.
 * The plain ring uses each link in one direction only; this one uses both at once.
 * Cost, on full-duplex links: 2(p-1)·α + n(p-1)/p·β + n(p-1)/p·γ
 */
export const twoWayRing = defineAlgorithm({
  collective: 'allreduce',
  id: 100,
  name: 'two-way-ring',
  requires: [commutativeOperation],
  *steps({ group, data, scratch }) {
    const { left, right } = neighbors(group);
    const half = evenBlocks(data, 2);
    const rings = [
      { to: right, from: left, turn: -1, block: evenBlocks(half(0), group.size) },
      { to: left, from: right, turn: 1, block: evenBlocks(half(1), group.size) },
    ];
    // In each step a rank passes on the block that it got in the step before.
    const movesIn = (step: number) =>
      rings.map(({ to, from, turn, block }) => ({
        out: send(to, block(group.rank + turn * step)),
        from,
        target: block(group.rank + turn * (step + 1)),
      }));

    yield phase('Reduce-scatter: each block goes around its ring, collecting every contribution.');
    for (let step = 0; step < group.size - 1; step++) {
      const moves = movesIn(step).map((move) => ({ ...move, room: scratch(move.target.count) }));
      yield moves.flatMap(({ out, from, room }) => [out, recv(from, room)]);
      for (const { room, target } of moves) yield reduce(room, target);
    }
    yield phase('Allgather: the finished blocks go around once more.');
    for (let step = group.size - 1; step < 2 * (group.size - 1); step++) {
      yield movesIn(step).flatMap(({ out, from, target }) => [out, recv(from, target)]);
    }
  },
});
