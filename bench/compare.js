// Runs ucg-emu and its peers in turn, and prints the ratios of their medians.
// Usage: npm run bench [-- --rounds N] [--only TEXT]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus, networkInterfaces } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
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

function ucgBench(name, ranks, bytes, iterations) {
  const type = name === 'allreduce' ? 'float64' : 'uint8';
  const line = `bench ${name} -np ${ranks} --bytes ${bytes} -T ${type} -i ${iterations} -x ${iterations}`;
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

// Each side makes so many calls on 2 and on 8 ranks untimed, and then as many again timed.
const collectiveCases = [2, 8].flatMap((ranks) =>
  [
    ['allreduce', 8, '8 B', [30_000, 4000]],
    ['allreduce', 64 * KiB, '64 KiB', [10_000, 2500]],
    ['allreduce', 4 * MiB, '4 MiB', [500, 100]],
    ['bcast', MiB, '1 MiB', [4000, 1000]],
    ['allgatherv', KiB, '1 KiB', [30_000, 4000]],
    ['barrier', 0, '', [30_000, 4000]],
  ].map(([name, bytes, size, repeats]) => {
    const iterations = repeats[ranks === 2 ? 0 : 1];
    return {
      label: `${ranks} ranks, ${name} ${size}`.trim(),
      ours: () => ucgBench(name, ranks, bytes, iterations),
      theirs: () => Number(outputOf(mpirun(ranks, name, bytes, iterations, iterations))),
    };
  }),
);

const ucpCases = [
  {
    label: 'latency, 8 B (µs)',
    ours: () => ucgBench('latency', 2, 8, 40_000),
    theirs: () => perftest('tag_lat', 8, 40_000),
  },
  {
    label: 'bandwidth, 1 MiB (MB/s)',
    ours: () => MiB / ucgBench('bandwidth', 2, MiB, 50),
    theirs: async () => MiB / (await perftest('tag_bw', MiB, 3200)),
  },
  {
    label: 'message rate, 8 B (1/s)',
    ours: () => 1e6 / ucgBench('message-rate', 2, 8, 2500),
    theirs: async () => 1e6 / (await perftest('tag_bw', 8, 160_000)),
  },
];

/** Prints a table, a row at a time, and gives the ratios. */
async function compare(title, peer, cases) {
  const printRow = (label, ...cells) =>
    console.log(label.padEnd(28) + cells.map((cell) => cell.padStart(14)).join(''));
  const ratios = [];
  for (const { label, ours, theirs } of cases.filter((each) => each.label.includes(flags.only))) {
    if (ratios.length === 0) printRow(`\n${title.padEnd(28)}`, 'ucg-emu', peer, 'ratio');
    const rounds = [];
    for (let round = 0; round < Number(flags.rounds); round++)
      rounds.push([ours(), await theirs()]);
    const [our, their] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
    ratios.push(our / their);
    printRow(label, our.toFixed(1), their.toFixed(1), (our / their).toFixed(2));
  }
  return ratios;
}

const machine = `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`;
console.log(`Medians of ${flags.rounds} rounds, on ${machine}`);
const ratios = await compare('Time for a call (µs)', 'Open MPI', collectiveCases);
if (ratios.length > 1) {
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  console.log(`Geometric mean ${mean.toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`);
}
await compare('UCP', 'ucx_perftest', ucpCases);
