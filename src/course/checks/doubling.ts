import type { Platform } from '../../sim/platform.js';
import {
  depthOf,
  MOST_RANKS,
  provenAlgorithm,
  RANK_COUNTS,
  roundsOf,
  SIZES,
  uniformPlatform,
} from './algorithm-answer.js';
import type { LoadAnswer } from './check.js';

/** Every send waits for its receive, or one of a later round could get in an earlier one's way. */
const IN_STEP: Platform = { ...uniformPlatform(0, 1), rendezvousBytes: 0 };

export async function checkDoubling(load: LoadAnswer): Promise<string> {
  const algorithm = await provenAlgorithm(load, 'allreduce');
  for (const nodes of [13, ...RANK_COUNTS]) {
    const doublings = Math.floor(Math.log2(nodes));
    const enough = 2 ** doublings === nodes ? doublings : doublings + 2;
    for (const bytes of SIZES) {
      const where = { nodes, bytes };
      const rounds = Math.max(
        roundsOf(algorithm, where, { platform: IN_STEP }),
        depthOf(algorithm, where),
      );
      if (rounds <= enough) continue;
      throw new Error(
        `The result is right, but ${nodes} ranks take ${rounds} rounds for ${bytes} bytes, where ${enough} are enough.\n` +
          'Hint: 8 ranks double in 3 rounds. Surplus ranks add one round before, and one after.',
      );
    }
  }
  return `It is right on 1 to ${MOST_RANKS} ranks, and takes at most log2(p) + 2 rounds.`;
}
