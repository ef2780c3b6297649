import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import type { Region } from '../../region.js';
import { evenGroupSize } from '../../requirements.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Neighbor-exchange allgather: ranks pair up, then turn left and right in turn, passing on the
 * pair of blocks that they got last.
 * Half the steps of a ring, and still only between neighbors.
 * Cost: p/2·α + (p-1)·n·β
 */
export const neighborExchangeAllgatherv = defineAlgorithm({
  collective: 'allgatherv',
  id: 1,
  name: 'neighbor-exchange',
  requires: [evenGroupSize],
  *steps({ group, block }) {
    const { left, right } = neighbors(group);
    const isEven = group.rank % 2 === 0;
    const [mate, other] = isEven ? [right, left] : [left, right];
    const pair = (index: number): Region[] => [block(2 * index), block(2 * index + 1)];

    yield phase('The two ranks of each pair swap their blocks.');
    yield [send(mate, block(group.rank)), recv(mate, block(mate))];

    yield phase('Turning to each neighbor in turn, ranks pass on the pair of blocks got last.');
    const ownPair = Math.floor(group.rank / 2);
    let latest = ownPair;
    for (let step = 1; step < group.size / 2; step++) {
      const peer = step % 2 === 1 ? other : mate;
      const towardsLeft = isEven === (step % 2 === 1);
      const next = ownPair + (towardsLeft ? -1 : 1) * Math.ceil(step / 2);
      yield [
        ...pair(latest).map((held) => send(peer, held)),
        ...pair(next).map((room) => recv(peer, room)),
      ];
      latest = next;
    }
  },
});
