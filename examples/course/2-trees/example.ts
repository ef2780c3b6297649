// Three ways to broadcast to 64 ranks.
//
//   npx ucg run -np 1 examples/course/2-trees/example.ts
import { busiest, messagesOf, printRow, roundsOf } from '../measure.js';

printRow('64 ranks', 'messages', 'most by one', 'rounds');
for (const algorithm of ['basic', 'ring', 'binomial']) {
  const messages = await messagesOf('bcast', algorithm, { ranks: 64 });
  printRow(algorithm, messages.length, busiest(messages).sends, roundsOf(messages));
}
