// Who talks to whom in a recursive-doubling allreduce. Give other numbers of ranks as arguments.
//
//   npx ucg run -np 1 examples/course/3-doubling/example.ts
import { messagesOf } from '../measure.js';

const asked = process.argv.slice(2).map(Number);
for (const ranks of asked.length > 0 ? asked : [4, 5]) {
  const messages = await messagesOf('allreduce', 'recursive-doubling', { ranks });
  console.log(`${ranks} ranks, ${messages.length} messages`);
  for (let rank = 0; rank < ranks; rank++) {
    const peers = messages.filter(({ src }) => src === rank).map(({ dst }) => dst);
    console.log(`  rank ${rank} sends to ${peers.join(', then ') || 'nobody'}`);
  }
}
