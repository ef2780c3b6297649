import type { Algorithm } from 'ucg-emu';
import { verifyAlgorithm } from 'ucg-emu/testing';
import { busiest, messagesOf } from '../measure.js';

export async function check(algorithm: Algorithm): Promise<string> {
  verifyAlgorithm(algorithm, { ranks: [1, 12] });
  const { bytes } = busiest(await messagesOf('allreduce', algorithm, { ranks: 10, bytes: 1000 }));
  if (bytes > 1800) {
    throw new Error(
      `The result is right, but for 1000 bytes on 10 ranks a rank sends ${bytes}; 1800 are enough.\n` +
        'Hint: in each step, pass on only the block that has just arrived.',
    );
  }
  return 'It is right on 1 to 12 ranks, and no rank sends twice the data.';
}
