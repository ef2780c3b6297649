import type { Algorithm } from 'ucg-emu';
import { verifyAlgorithm } from 'ucg-emu/testing';
import { messagesOf, roundsOf } from '../measure.js';

export async function check(algorithm: Algorithm): Promise<string> {
  verifyAlgorithm(algorithm, { ranks: [1, 16] });
  for (const ranks of [8, 13, 32]) {
    const rounds = roundsOf(await messagesOf('bcast', algorithm, { ranks }));
    const enough = Math.ceil(Math.log2(ranks));
    if (rounds <= enough) continue;
    throw new Error(
      `The data arrives, but ${ranks} ranks take ${rounds} rounds, where ${enough} are enough.\n` +
        'Hint: when positions 0 to k - 1 have the data, each of them can send it k further on.',
    );
  }
  return 'It is right on 1 to 16 ranks, and reaches 32 ranks in 5 rounds.';
}
