import {
  depthOf,
  MOST_RANKS,
  provenAlgorithm,
  RANK_COUNTS,
  roundsOf,
  SIZES,
} from './algorithm-answer.js';
import type { LoadAnswer } from './check.js';

export async function checkTrees(load: LoadAnswer): Promise<string> {
  const algorithm = await provenAlgorithm(load, 'bcast');
  // The lesson's own case comes first.
  for (const nodes of [8, ...RANK_COUNTS]) {
    const enough = Math.ceil(Math.log2(nodes));
    for (const root of new Set([0, nodes >> 1, nodes - 1])) {
      for (const bytes of SIZES) {
        const where = { nodes, root, bytes };
        const rounds = Math.max(roundsOf(algorithm, where), depthOf(algorithm, where));
        if (rounds <= enough) continue;
        const detail = root > 0 || bytes > SIZES[0] ? ` for ${bytes} bytes from rank ${root}` : '';
        throw new Error(
          `The data arrives, but ${nodes} ranks take ${rounds} rounds${detail}, where ${enough} are enough.\n` +
            'Hint: when positions 0 to k - 1 have the data, each of them can send it k further on. ' +
            'A rank sends one message a round, so the child with the most to do must come first.',
        );
      }
    }
  }
  return `It is right on 1 to ${MOST_RANKS} ranks, and reaches 64 ranks in 6 rounds.`;
}
