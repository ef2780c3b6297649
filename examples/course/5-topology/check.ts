import type { Algorithm } from 'ucg-emu';
import { verifyAlgorithm } from 'ucg-emu/testing';
import { messagesOf } from '../measure.js';

const PLACEMENTS = {
  'filled one by one': [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3],
  'dealt their ranks in turn': [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3],
};

export async function check(algorithm: Algorithm): Promise<string> {
  verifyAlgorithm(algorithm, { ranks: [1, 16] });
  for (const [how, node] of Object.entries(PLACEMENTS)) {
    const messages = await messagesOf('allreduce', algorithm, { placement: { node } });
    const { length } = messages.filter(({ src, dst }) => node[src] !== node[dst]);
    if (length <= 8) continue;
    throw new Error(
      `The result is right, but on 4 nodes of 4 ranks, ${how}, ${length} messages cross the ` +
        'network, and 8 are enough.\n' +
        "Hint: reduce to each node's leader, run the allreduce among the leaders, then broadcast.",
    );
  }
  return 'It is right on 1 to 16 ranks, and 4 nodes exchange 8 messages at most.';
}
