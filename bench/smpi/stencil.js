// A stencil on 256 simulated ranks for 100 iterations, as whole processes, beside SMPI.
// Usage: npm run build && node bench/smpi/stencil.js [rounds]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, outputOf, scratchFolder, UCG } from '../support.js';
import { PLATFORMS, smpiProgram } from './smpi.js';

const rounds = Number(process.argv[2] ?? 3);
const [nodes, args] = [256, ['halo', 128, 100]];
const folder = scratchFolder();
const platform = join(folder, 'flat.json');
writeFileSync(platform, JSON.stringify(PLATFORMS.flat));

const program = fileURLToPath(new URL('patterns-rank.js', import.meta.url));
const flags = ['--platform', platform, '--compute', 'declared', '--json', '-np', nodes];
const peers = [
  {
    name: 'ucg run',
    command: [process.execPath, UCG, 'run', ...flags, program, ...args],
    timeUsIn: (output) => JSON.parse(output).runs[0].timeUs,
  },
  {
    name: 'SMPI',
    command: smpiProgram(folder, 'patterns.c')({ platform: PLATFORMS.flat, nodes }, args),
    timeUsIn: Number,
  },
];

// The two take turns, so that a change in the machine's load falls on both.
const runs = Array.from({ length: rounds }, () =>
  peers.map(({ command, timeUsIn }) => {
    const start = performance.now();
    const timeUs = timeUsIn(outputOf(command));
    return { timeUs, seconds: (performance.now() - start) / 1000 };
  }),
);
peers.forEach(({ name }, index) => {
  const seconds = median(runs.map((run) => run[index].seconds));
  console.log(
    `${name.padEnd(8)} ${seconds.toFixed(2)} s, predicts ${runs[0][index].timeUs.toFixed(1)} us`,
  );
});
