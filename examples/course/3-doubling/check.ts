import type { Algorithm } from 'ucg-emu';
import { verifyAlgorithm } from 'ucg-emu/testing';
import { busiest, messagesOf } from '../measure.js';

export async function check(algorithm: Algorithm): Promise<string> {
  verifyAlgorithm(algorithm, { ranks: [1, 16] });
  const { sends } = busiest(await messagesOf('allreduce', algorithm, { ranks: 13 }));
  if (sends > 4) {
    throw new Error(
      `The result is right, but on 13 ranks one of them sends ${sends} messages, and 4 are enough.\n` +
        'Hint: 8 ranks double in 3 rounds, and each looks after one other rank at most.',
    );
  }
  return 'It is right on 1 to 16 ranks, and on 13 no rank sends more than 4 messages.';
}
