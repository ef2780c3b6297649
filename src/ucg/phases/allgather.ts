import type { Blocks } from '../collectives.js';
import type { Group } from '../group.js';
import { blockRow, type BlockRow, type BlocksContext } from '../patterns/block-row.js';
import { neighbors, wrap } from '../patterns/ring.js';
import type { Region } from '../region.js';
import { phase, recv, send, type Steps } from '../steps.js';

/**
 * Runs an allgather on a row of blocks that starts with that of rank `first`. Displacements are each
 * rank's own, so a message can hold several blocks only in this way.
 */
export function* inBlockRow(
  context: BlocksContext,
  exchange: (row: BlockRow) => Steps,
  first = 0,
): Steps {
  const { rank, size } = context.group;
  const row = blockRow(context, first);
  const own = wrap(rank - first, size);
  yield* row.pack(own, own + 1);
  yield* exchange(row);
  yield* row.unpack(0, own);
  yield* row.unpack(own + 1, size);
}

/**
 * An allgather among an even number of ranks, which pair up and then turn left and right in turn.
 *
 * @param pair the messages that carry the blocks of ranks 2i and 2i + 1; the index wraps
 */
export function* neighborExchange(
  group: Group,
  block: Blocks,
  pair: (index: number) => Region[],
): Steps {
  const { left, right } = neighbors(group);
  const isEven = group.rank % 2 === 0;
  const [mate, other] = isEven ? [right, left] : [left, right];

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
}

/**
 * At distance 1, 2, 4, ..., each rank sends the blocks that it has to the left.
 *
 * @param run the messages that carry `length` blocks, starting `skipped` after this rank's own
 */
export function* bruckExchange(
  group: Group,
  run: (skipped: number, length: number) => Region[],
): Steps {
  yield phase('Each rank doubles the run of blocks that it holds, from twice as far each time.');
  for (let distance = 1; distance < group.size; distance *= 2) {
    const { left, right } = neighbors(group, distance);
    const length = Math.min(distance, group.size - distance);
    yield [
      ...run(0, length).map((held) => send(left, held)),
      ...run(distance, length).map((room) => recv(right, room)),
    ];
  }
}
