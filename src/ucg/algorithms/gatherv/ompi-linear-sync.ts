import { defineAlgorithm } from '../../algorithm.js';
import { otherRanks } from '../../patterns/ring.js';
import { segmentLength } from '../../patterns/segments.js';
import { segmentBytes } from '../../patterns/tuned-parameters.js';
import { equalBlocks } from '../../requirements.js';
import { phase, recv, send, start, wait, type Recv } from '../../steps.js';

/**
 * Open MPI's synchronized linear gather: the root invites one rank at a time, and goes on to the
 * next once the first segment of the block has come.
 * The root is never flooded by messages that it has not asked for.
 * Cost: (p-1)·(2α + n·β)
 */
export const ompiLinearSyncGather = defineAlgorithm({
  collective: 'gatherv',
  id: 53,
  name: 'ompi-linear-sync',
  requires: [equalBlocks],
  parameters: { segmentBytes },
  *steps({ group, root, data, block, elementSize, parameters }) {
    const cut = segmentLength(data.count, elementSize, parameters.segmentBytes);
    const invitation = data.slice(0, 0);
    yield phase('The root invites each rank in turn, which sends one segment and then the rest.');
    if (group.rank !== root) {
      yield recv(root, invitation);
      yield send(root, data.slice(0, cut));
      yield send(root, data.slice(cut));
      return;
    }
    const rests: Recv[] = [];
    for (const peer of otherRanks(group)) {
      const first = recv(peer, block(peer).slice(0, cut));
      const rest = recv(peer, block(peer).slice(cut));
      const invite = send(peer, invitation);
      yield start(first, rest, invite);
      yield wait(first, invite);
      rests.push(rest);
    }
    for (const rest of rests) yield wait(rest);
  },
});
