// What three allreduces ask of each of 16 ranks, and how long that takes in the textbook's model.
//
//   npx ucg run -np 1 examples/course/4-ring/example.ts
import { simulate } from 'ucg-emu/lab';
import { busiest, messagesOf, printRow } from '../measure.js';

const [KiB, MiB] = [2 ** 10, 2 ** 20];

printRow('16 ranks', 'sends', 'data sent', 'µs for 1 KiB', 'µs for 1 MiB');
for (const algorithm of ['recursive-doubling', 'ring', 'rabenseifner']) {
  const messages = await messagesOf('allreduce', algorithm, { ranks: 16, bytes: KiB });
  const { sends, bytes } = busiest(messages);
  const times = [KiB, MiB].map((size) => {
    const call = { collective: 'allreduce', algorithm, bytes: size } as const;
    return Math.round(simulate({ ...call, nodes: 16, ppn: 1, platform: 'textbook' }).timeUs);
  });
  printRow(algorithm, sends, `${bytes / KiB} n`, ...times);
}
