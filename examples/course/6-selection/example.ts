// What the default policy picks on 4 nodes of 4 ranks, against the fastest in the simulator.
//
//   npx ucg run -np 1 examples/course/6-selection/example.ts
import { rankAlgorithms } from 'ucg-emu/lab';

const SIZES = { '64 B': 64, '4 KiB': 2 ** 12, '64 KiB': 2 ** 16, '4 MiB': 2 ** 22 };

for (const [size, bytes] of Object.entries(SIZES)) {
  const { selected, ranking } = rankAlgorithms({
    collective: 'allreduce',
    nodes: 4,
    ppn: 4,
    bytes,
  });
  const [fastest] = ranking;
  const loss = Math.round(100 * (selected.timeUs / fastest.timeUs - 1));
  const verdict = loss === 0 ? 'the fastest' : `${loss}% slower than ${fastest.name}`;
  console.log(`${size.padStart(6)}: ${selected.name}, ${verdict}`);
}
