import type { Contexts } from '../collectives.js';
import { neighbors } from '../patterns/ring.js';
import { phase, recv, send, type Steps } from '../steps.js';
import { inWindow } from './window.js';

export function* pairwiseExchange({ group, sendBlock, recvBlock }: Contexts['alltoallv']): Steps {
  yield phase('In step s each rank sends a block to the rank s places to its right.');
  for (let distance = 1; distance < group.size; distance++) {
    const { left, right } = neighbors(group, distance);
    yield [send(right, sendBlock(right)), recv(left, recvBlock(left))];
  }
}

/** @param limit the most sends in flight; 0 posts them all at once */
export function* leftwardExchange(
  { group, sendBlock, recvBlock }: Contexts['alltoallv'],
  limit: number,
): Steps {
  yield phase('Each rank sends a block to every other, starting with the one on its left.');
  const rounds = Array.from({ length: group.size - 1 }, (_, index) => {
    const { left, right } = neighbors(group, index + 1);
    return [recv(right, recvBlock(right)), send(left, sendBlock(left))];
  });
  yield* inWindow(rounds, limit);
}
