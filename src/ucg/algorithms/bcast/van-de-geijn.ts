import { defineAlgorithm } from '../../algorithm.js';
import { knomialTree } from '../../patterns/knomial-tree.js';
import { wrap } from '../../patterns/ring.js';
import { ringAllgather } from '../../phases/ring.js';
import type { Region } from '../../region.js';
import { countAtLeastGroupSize } from '../../requirements.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Van de Geijn's broadcast: scatter the data down a binomial tree, then allgather it around a
 * ring.
 * No rank sends much more than twice the data: it wins on long messages.
 * Cost: (log2(p) + p - 1)·α + 2n(p-1)/p·β
 */
export const vanDeGeijnBcast = defineAlgorithm({
  collective: 'bcast',
  id: 8,
  name: 'van-de-geijn',
  requires: [countAtLeastGroupSize],
  *steps({ group, data, root }) {
    // Blocks are numbered from the root. The last ones may be short or empty.
    const blockSize = Math.ceil(data.count / group.size);
    const span = (first: number, end: number): Region =>
      data.slice(Math.min(first * blockSize, data.count), Math.min(end * blockSize, data.count));

    yield phase('Scatter: each subtree is sent its own blocks only.');
    const { parent, children, first, end } = knomialTree(group, 2, root);
    const own = span(first, end);
    if (parent !== undefined && own.count > 0) yield recv(parent, own);
    yield children
      .map((child) => send(child.rank, span(child.first, child.end)))
      .filter(({ region }) => region.count > 0);

    yield* ringAllgather(group, (rank) => {
      const position = wrap(rank - root, group.size);
      return span(position, position + 1);
    });
  },
});
