import type { BaseContext, RootedBlocksContext } from '../collectives.js';
import type { Group } from '../group.js';
import { otherRanks } from '../patterns/ring.js';
import type { Region } from '../region.js';
import { copy, phase, recv, reduce, send, type Steps } from '../steps.js';

export function* linearBcast(group: Group, data: Region, root: number): Steps {
  yield phase('The root sends the data to every other rank itself.');
  if (group.rank === root) yield otherRanks(group).map((peer) => send(peer, data));
  else yield recv(group.member(root), data);
}

/** Reduces into the root's `data`, strictly in rank order, so any operation will do. */
export function* linearReduce(
  group: Group,
  data: Region,
  root: number,
  scratch: BaseContext['scratch'],
): Steps {
  yield phase('Every rank sends its data to the root, which combines it in rank order.');
  if (group.rank !== root) {
    yield send(group.member(root), data);
    return;
  }
  const incoming = scratch(data.count);
  const total = root === 0 ? data : scratch(data.count);
  if (root !== 0) yield recv(group.member(0), total);
  for (let position = 1; position < group.size; position++) {
    if (position !== root) yield recv(group.member(position), incoming);
    yield reduce(total, position === root ? data : incoming, total);
  }
  if (root !== 0) yield copy(total, data);
}

/** The root sends each non-empty block to its rank: all `together`, or one after another. */
export function* linearScatter(
  { group, root, data, block }: RootedBlocksContext,
  together: boolean,
): Steps {
  yield phase('The root sends each rank its block.');
  if (group.rank !== root) {
    if (data.count > 0) yield recv(root, data);
    return;
  }
  const sends = otherRanks(group)
    .map((peer) => send(peer, block(peer)))
    .filter(({ region }) => region.count > 0);
  if (together) yield sends;
  else yield* sends;
}

/** The root takes each non-empty block from its rank: all `together`, or one after another. */
export function* linearGather(
  { group, root, data, block }: RootedBlocksContext,
  together: boolean,
): Steps {
  yield phase('Each rank sends its block to the root.');
  if (group.rank !== root) {
    if (data.count > 0) yield send(root, data);
    return;
  }
  const receives = otherRanks(group)
    .map((peer) => recv(peer, block(peer)))
    .filter(({ region }) => region.count > 0);
  if (together) yield receives;
  else yield* receives;
}
