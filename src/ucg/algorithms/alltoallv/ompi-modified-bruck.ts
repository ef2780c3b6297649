import { defineAlgorithm } from '../../algorithm.js';
import { neighbors } from '../../patterns/ring.js';
import type { Region } from '../../region.js';
import { equalBlocks } from '../../requirements.js';
import { copy, phase, recv, send } from '../../steps.js';

/**
 * Bruck's all-to-all: a block hops 1, 2, 4, ... ranks to the right, once for each bit of its
 * distance, together with all others that take the same hop.
 * The fewest messages, but each block travels several times: it wins on short blocks.
 * Cost: ⌈log2(p)⌉·(α + p/2·n·β), and copies of as much
 */
export const ompiModifiedBruckAlltoall = defineAlgorithm({
  collective: 'alltoallv',
  id: 53,
  name: 'ompi-modified-bruck',
  requires: [equalBlocks],
  *steps({ group, sendBlock, recvBlock, scratch }) {
    const { rank, size } = group;
    const length = sendBlock(rank).count;
    const held = scratch(size * length);
    const goingAsFar = (from: number, to = from + 1): Region =>
      held.slice(from * length, Math.min(to, size) * length);
    const [outgoing, incoming] = [scratch((size >> 1) * length), scratch((size >> 1) * length)];

    yield phase('Each rank sorts its blocks by how far to the right they must go.');
    for (let far = 1; far < size; far++) yield copy(sendBlock(rank + far), goingAsFar(far));

    yield phase('At distance 1, 2, 4, ..., all blocks whose distance has that bit hop together.');
    for (let hop = 1; hop < size; hop *= 2) {
      const runs: { run: Region; from: number; to: number }[] = [];
      let end = 0;
      for (let far = hop; far < size; far += 2 * hop) {
        const run = goingAsFar(far, far + hop);
        runs.push({ run, from: end, to: (end += run.count) });
      }
      const { left, right } = neighbors(group, hop);
      for (const { run, from, to } of runs) yield copy(run, outgoing.slice(from, to));
      yield [send(right, outgoing.slice(0, end)), recv(left, incoming.slice(0, end))];
      for (const { run, from, to } of runs) yield copy(incoming.slice(from, to), run);
    }

    yield phase('Each rank sorts the blocks by where they came from.');
    for (let far = 1; far < size; far++) yield copy(goingAsFar(far), recvBlock(rank - far));
  },
});
