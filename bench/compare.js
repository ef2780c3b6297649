// Runs ucg-emu and its peers in turn, and prints the ratios of their medians.
// Usage: npm run bench [-- --rounds N] [--only TEXT]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus, networkInterfaces } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median, openMpiProgram, outputOf, UCG } from './support.js';

const KiB = 1024;
const MiB = 1024 * KiB;
const PERFTEST_PORT = 13337;
const UCX_OVER_TCP = { UCX_TLS: 'tcp', UCX_NET_DEVICES: 'lo' };

const { values: flags } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    only: { type: 'string', default: '' },
    here: { type: 'boolean' },
  },
});

// The peers listen on every interface, so all runs take place in a network that has only loopback.
if (!flags.here && Object.keys(networkInterfaces()).join() !== 'lo') {
  const again = [process.execPath, ...process.argv.slice(1), '--here'];
  const inside = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...again];
  const { status } = spawnSync('unshare', ['--map-root-user', '--net', ...inside], {
    stdio: 'inherit',
  });
  if (status !== 0) console.error('If no namespace could be made, --here runs on this network.');
  process.exit(status ?? 1);
}

function ucgBench(name, bytes, iterations) {
  const line = `bench ${name} -np 2 --bytes ${bytes} -T uint8 -i ${iterations} -x ${iterations}`;
  return JSON.parse(outputOf([process.execPath, UCG, ...line.split(' '), '--json'])).results[0]
    .avgUs;
}

/** The time for one message, in µs. */
async function perftest(test, bytes, iterations) {
  const server = spawn('ucx_perftest', ['-p', `${PERFTEST_PORT}`], {
    env: { ...process.env, ...UCX_OVER_TCP },
    stdio: 'ignore',
  });
  const ended = once(server, 'exit');
  try {
    await Promise.race([sleep(400), ended]);
    const line = `127.0.0.1 -p ${PERFTEST_PORT} -t ${test} -s ${bytes} -n ${iterations} -w ${iterations} -f -v`;
    const lines = outputOf(['ucx_perftest', ...line.split(' ')], UCX_OVER_TCP)
      .trim()
      .split('\n');
    const [titles, figures] = lines.slice(-2).map((each) => each.split(','));
    return Number(figures[titles.indexOf('overall_lat')]);
  } finally {
    server.kill();
    await ended;
  }
}

const mpirun = openMpiProgram(new URL('open-mpi/time-collective.c', import.meta.url));

const RANK = fileURLToPath(new URL('time-collective.js', import.meta.url));
const BARE = fileURLToPath(new URL('bare-node.js', import.meta.url));

function collectiveCase(label, ranks, ...args) {
  return {
    label,
    ours: () => Number(outputOf([process.execPath, UCG, 'run', '-np', ranks, RANK, ...args])),
    theirs: () => Number(outputOf(mpirun(ranks, ...args))),
    bare: () => Number(outputOf([process.execPath, BARE, ranks, ...args])),
  };
}

const firstCalls = [
  collectiveCase('first calls, allreduce 8 B', 2, 'allreduce', 8, 1000, 0),
  collectiveCase('first calls, allreduce 64 KiB', 2, 'allreduce', 64 * KiB, 1000, 0),
];

// 2 ranks time so many calls, and 8 ranks a quarter. Before that, each makes a quarter as many.
const backToBack = [2, 8].flatMap((ranks) =>
  [
    ['allreduce', 8, '8 B', 20_000],
    ['allreduce', 64 * KiB, '64 KiB', 3000],
    ['allreduce', 4 * MiB, '4 MiB', 120],
    ['bcast', MiB, '1 MiB', 600],
    ['allgatherv', KiB, '1 KiB', 20_000],
    ['barrier', 0, '', 20_000],
  ].map(([name, bytes, size, calls]) => {
    const timed = (2 * calls) / ranks;
    const label = `${ranks} ranks, ${name} ${size}`.trim();
    return collectiveCase(label, ranks, name, bytes, timed, Math.floor(timed / 4));
  }),
);

const ucpCases = [
  {
    label: 'latency, 8 B (µs)',
    ours: () => ucgBench('latency', 8, 40_000),
    theirs: () => perftest('tag_lat', 8, 40_000),
  },
  {
    label: 'bandwidth, 1 MiB (MB/s)',
    ours: () => MiB / ucgBench('bandwidth', MiB, 50),
    theirs: async () => MiB / (await perftest('tag_bw', MiB, 3200)),
  },
  {
    label: 'message rate, 8 B (1/s)',
    ours: () => 1e6 / ucgBench('message-rate', 8, 2500),
    theirs: async () => 1e6 / (await perftest('tag_bw', 8, 160_000)),
  },
];

/** Prints a table, a row at a time. Gives each row's ratios: ours, then bare Node's if it has one. */
async function compare(title, peer, cases) {
  const printRow = (label, ...cells) =>
    console.log(label.padEnd(32) + cells.map((cell) => cell.padStart(13)).join(''));
  const rows = [];
  const chosen = cases.filter((each) => each.label.includes(flags.only));
  for (const { label, ours, theirs, bare } of chosen) {
    const titles = [peer, 'ucg-emu', 'ratio', ...(bare ? ['bare Node', 'ratio'] : [])];
    if (rows.length === 0) printRow(`\n${title.padEnd(32)}`, ...titles);
    const sides = [theirs, ours, bare ?? []].flat().map((measure) => ({ measure, figures: [] }));
    for (let round = 0; round < Number(flags.rounds); round++) {
      for (const { measure, figures } of sides) figures.push(await measure());
    }
    const [their, ...others] = sides.map(({ figures }) => median(figures));
    rows.push(others.map((figure) => figure / their));
    const cells = others.flatMap((figure) => [figure.toFixed(1), (figure / their).toFixed(2)]);
    printRow(label, their.toFixed(1), ...cells);
  }
  return rows;
}

function summary(ratios) {
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  return `geometric mean ${mean.toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`;
}

const machine = `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`;
console.log(`Medians of ${flags.rounds} rounds, on ${machine}`);
await compare('The first 1,000 (µs a call)', 'Open MPI', firstCalls);
const rows = await compare('Back to back (µs a call)', 'Open MPI', backToBack);
if (rows.length > 1) {
  console.log(`ucg-emu: ${summary(rows.map(([ours]) => ours))}`);
  console.log(`bare Node: ${summary(rows.map(([, bare]) => bare))}`);
}
await compare('UCP', 'ucx_perftest', ucpCases);
