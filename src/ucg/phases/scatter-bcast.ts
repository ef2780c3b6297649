// A broadcast as a scatter and then an allgather, in which no rank sends much more than twice the data.
import type { RootedContext } from '../collectives.js';
import { knomialTree } from '../patterns/knomial-tree.js';
import { countedFrom, wrap } from '../patterns/ring.js';
import type { Region } from '../region.js';
import { phase, recv, send, type Steps } from '../steps.js';
import { ringAllgather } from './ring.js';

/** A run of blocks, which are numbered from the root. The last ones may be short or empty. */
function spanOf({ group, data }: RootedContext, first: number, end: number): Region {
  const blockSize = Math.ceil(data.count / group.size);
  return data.slice(Math.min(first * blockSize, data.count), Math.min(end * blockSize, data.count));
}

function* scatterDownTree(context: RootedContext): Steps {
  yield phase('Scatter: each subtree is sent its own blocks only.');
  const { parent, children, first, end } = knomialTree(context.group, 2, context.root);
  const own = spanOf(context, first, end);
  if (parent !== undefined && own.count > 0) yield recv(parent, own);
  yield children
    .map((child) => send(child.rank, spanOf(context, child.first, child.end)))
    .filter(({ region }) => region.count > 0);
}

export function* scatterThenRing(context: RootedContext): Steps {
  const { group, root } = context;
  yield* scatterDownTree(context);
  yield* ringAllgather(group, (rank) => {
    const position = wrap(rank - root, group.size);
    return spanOf(context, position, position + 1);
  });
}

export function* scatterThenDoubling(context: RootedContext): Steps {
  const { group, root } = context;
  const { position, rankAt } = countedFrom(group, root);
  yield* scatterDownTree(context);
  yield phase('Allgather: groups of 1, 2, 4, ... ranks swap all the blocks that they hold.');
  for (let width = 1; width < group.size; width *= 2) {
    const first = position - (position % width);
    const other = first ^ width;
    const missing = spanOf(context, other, other + width);
    if ((position ^ width) < group.size) {
      const peer = rankAt(position ^ width);
      yield [send(peer, spanOf(context, first, first + width)), recv(peer, missing)];
    }
    // If the upper group is short, only that many of the lower one had a partner. They tell the rest.
    const informed = group.size - other;
    if (other < first || informed <= 0 || informed >= width) continue;
    for (let half = width / 2; half >= 1; half /= 2) {
      const place = position % half;
      if (place >= informed || place + half < informed) continue;
      const peer = rankAt(position ^ half);
      yield position & half ? recv(peer, missing) : send(peer, missing);
    }
  }
}
