// Runs one collective in SimGrid's SMPI, on a flat cluster that FLAT_PLATFORM describes too.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const link = { latencyUs: 10, overheadUs: 0, gapUs: 0, bandwidthGBps: 1 };

export const FLAT_PLATFORM = {
  version: 1,
  levels: { socket: link, node: link, network: link },
  sharedCard: false,
};

// A route is two links, each with half the latency.
const clusterXml = (ranks) => `<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="flat" prefix="n" suffix="" radical="0-${ranks - 1}" speed="1Gf"
    bw="${link.bandwidthGBps}GBps" lat="${link.latencyUs / 2}us" sharing_policy="SPLITDUPLEX"/>
</platform>
`;

// Plain latency and bandwidth, without SMPI's corrections for TCP and for real MPI libraries.
const SETTINGS = [
  'network/model:CM02',
  'network/crosstraffic:0',
  'network/TCP-gamma:0',
  'smpi/simulate-computation:no',
  'smpi/wtime:0',
  'smpi/privatization:no',
];

/**
 * Short messages are eager, except down a tree: SMPI would let them share the sender's link,
 * where a LogGP port takes one at a time.
 */
function protocolFor(collective) {
  const eagerBelow = collective === 'bcast' ? 0 : 16384;
  return [`smpi/async-small-thresh:${eagerBelow}`, `smpi/send-is-detached-thresh:${eagerBelow}`];
}

/** Compiles the program into `folder`. Gives a function that makes the command for one run. */
export function prepareSmpi(folder) {
  const source = fileURLToPath(new URL('one-collective.c', import.meta.url));
  const program = join(folder, 'one-collective');
  execFileSync('smpicc', ['-O2', '-o', program, source]);
  return ({ collective, algorithm, ranks, bytes }) => {
    const [platform, hosts] = [join(folder, `${ranks}.xml`), join(folder, `${ranks}.hosts`)];
    writeFileSync(platform, clusterXml(ranks));
    writeFileSync(hosts, Array.from({ length: ranks }, (_, rank) => `n${rank}\n`).join(''));
    const settings = [...SETTINGS, ...protocolFor(collective), `smpi/${collective}:${algorithm}`];
    return [
      ...['smpirun', '-np', `${ranks}`, '-platform', platform, '-hostfile', hosts],
      ...settings.map((setting) => `--cfg=${setting}`),
      ...['--log=root.thres:error', program, collective, `${bytes}`],
    ];
  };
}
