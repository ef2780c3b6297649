// runRanks against its targets: 64 ranks beside mpirun, 1,024 ranks, and 1,000 runs in a row.
// Usage: node bench/harness.js [rounds]    (after npm run build; needs Open MPI)
import { fileURLToPath } from 'node:url';
import { median, openMpiProgram, outputOf } from './support.js';

const rounds = Number(process.argv[2] ?? 3);
const RUNS = fileURLToPath(new URL('harness-runs.js', import.meta.url));
const MB = 2 ** 20;

function measure(ranks, runs, ...flags) {
  return JSON.parse(outputOf([process.execPath, '--expose-gc', ...flags, RUNS, ranks, runs]));
}

function timeOf(command) {
  const start = performance.now();
  outputOf(command);
  return performance.now() - start;
}

// The two take turns, so that a change in the machine's load falls on both.
const mpirun = openMpiProgram(new URL('open-mpi/one-allreduce.c', import.meta.url));
const [theirs, first, later] = [[], [], []];
for (let round = 0; round < rounds; round++) {
  theirs.push(timeOf(mpirun(64)));
  const { timesMs } = measure(64, 11);
  first.push(timesMs[0]);
  later.push(median(timesMs.slice(1)));
}
const large = measure(1024, 1);
// The first 1,000 let the compiler settle.
// Compiled code comes and goes in the heap by as much as the limit, so none is made.
const [before, after] = measure(8, 2001, '--no-opt', '--no-sparkplug').footprints;

const rows = [
  ['64 ranks, mpirun (ms)', median(theirs)],
  ["64 ranks, a process's first runRanks (ms)", median(first)],
  ['64 ranks, a later runRanks (ms)', median(later)],
  ['mpirun over the first run', median(theirs) / median(first), '>=', 50],
  ['mpirun over a later run', median(theirs) / median(later), '>=', 50],
  ['1,024 ranks (ms)', large.timesMs[0], '<=', 5000],
  ['1,024 ranks, peak of the process (MB)', large.peakBytes / MB, '<=', 1024],
  ['1,000 runs of 8 ranks, new handles', after.handles - before.handles, '<=', 0],
  ['1,000 runs of 8 ranks, heap growth (MB)', (after.bytes - before.bytes) / MB, '<=', 0.5],
].map(([name, value, relation, limit]) => {
  const held = relation === '>=' ? value >= limit : value <= limit;
  const verdict = relation && { target: `${relation} ${limit}`, held };
  return [name, { value: Number(value.toFixed(2)), ...verdict }];
});
console.log(`One allreduce from set-up to tear-down, ${rounds} rounds, Node ${process.version}`);
console.table(Object.fromEntries(rows));
process.exitCode = rows.some(([, { held }]) => held === false) ? 1 : 0;
