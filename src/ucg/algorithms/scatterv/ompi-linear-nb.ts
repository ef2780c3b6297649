import { defineAlgorithm } from '../../algorithm.js';
import { otherRanks } from '../../patterns/ring.js';
import { maxRequests } from '../../patterns/tuned-parameters.js';
import { inWindow } from '../../phases/window.js';
import { equalBlocks } from '../../requirements.js';
import { phase, recv, send } from '../../steps.js';

/**
 * Open MPI's non-blocking linear scatter: the root posts a send without waiting for the one before.
 * Cost: α + (p-1)·n·β
 */
export const ompiLinearNbScatter = defineAlgorithm({
  collective: 'scatterv',
  id: 53,
  name: 'ompi-linear-nb',
  requires: [equalBlocks],
  parameters: { maxRequests },
  *steps({ group, root, data, block, parameters }) {
    yield phase('The root sends each rank its block, without waiting in between.');
    if (group.rank !== root) return yield recv(root, data);
    const sends = otherRanks(group).map((peer) => [send(peer, block(peer))]);
    yield* inWindow(sends, parameters.maxRequests);
  },
});
