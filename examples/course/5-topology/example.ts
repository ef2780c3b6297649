// The same allreduces on 4 nodes of 8 ranks, with the ranks placed in two ways.
//
//   npx ucg run -np 1 examples/course/5-topology/example.ts
import { messagesOf, printRow } from '../measure.js';

const ranks = Array.from({ length: 32 }, (_, rank) => rank);
const filled = ranks.map((rank) => Math.floor(rank / 8));
const dealt = ranks.map((rank) => rank % 4);

printRow('KiB over the network', 'filled', 'dealt');
for (const algorithm of ['recursive-doubling', 'ring', 'node-doubling-binomial']) {
  const totals = [];
  for (const node of [filled, dealt]) {
    const messages = await messagesOf('allreduce', algorithm, { placement: { node }, bytes: 1024 });
    const crossing = messages.filter(({ src, dst }) => node[src] !== node[dst]);
    totals.push(crossing.reduce((sum, { bytes }) => sum + bytes, 0) / 1024);
  }
  printRow(algorithm, ...totals);
}
