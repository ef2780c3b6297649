import { MOST_RANKS, provenAlgorithm, RANK_COUNTS, roundsOf } from './algorithm-answer.js';
import type { LoadAnswer } from './check.js';

const BLOCK_SIZES = [100, 2 ** 20];

export async function checkRing(load: LoadAnswer): Promise<string> {
  const algorithm = await provenAlgorithm(load, 'allreduce', { mayNeedLongData: true });
  for (const nodes of [10, ...RANK_COUNTS]) {
    const enough = 2 * (nodes - 1);
    for (const block of BLOCK_SIZES) {
      const rounds = roundsOf(algorithm, { nodes, bytes: nodes * block }, { roundBytes: block });
      if (rounds <= enough) continue;
      throw new Error(
        `The result is right, but ${nodes} blocks of ${block} bytes on ${nodes} ranks take as long ` +
          `as ${rounds} rounds of one block, where ${enough} are enough.\n` +
          'Hint: in each step, every rank passes on the one block that has just arrived.',
      );
    }
  }
  return `It is right on 1 to ${MOST_RANKS} ranks, and takes 2(p - 1) rounds of one block at most.`;
}
