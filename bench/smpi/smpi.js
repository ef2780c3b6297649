// Runs C programs in SimGrid's SMPI, on the cluster that one of our platforms describes.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Overheads and local work are free, so that the networks alone are compared.
const linkOf = (latencyUs, bandwidthGBps) => ({
  latencyUs,
  overheadUs: 0,
  gapUs: 0,
  bandwidthGBps,
});
const flat = {
  version: 2,
  levels: { socket: linkOf(0.4, 10), node: linkOf(0.4, 10), network: linkOf(2, 12.5) },
  sharedCard: true,
  sharing: 'fair',
};
export const PLATFORMS = {
  flat,
  tapered: { ...flat, switches: { nodes: 8, taper: 4, latencyUs: 1 } },
};

export const EAGER_BYTES = 65536;

// Plain latency and bandwidth, without SMPI's corrections for TCP and for real MPI libraries.
const SETTINGS = [
  'network/model:SMPI',
  'network/weight-S:0',
  'smpi/bw-factor:0:1',
  'network/crosstraffic:0',
  'network/TCP-gamma:0',
  'smpi/simulate-computation:no',
  'smpi/wtime:0',
  'smpi/privatization:no',
  // Shorter messages travel before their receive is posted, and their send ends at once.
  `smpi/async-small-thresh:${EAGER_BYTES}`,
  `smpi/send-is-detached-thresh:${EAGER_BYTES}`,
];

/** A route between nodes is two links, each with half the latency. Inside one it is a loopback. */
function clusterXml({ network, node }, first, last, rest) {
  return `<cluster id="switch${first}" prefix="n" suffix="" radical="${first}-${last}" speed="1Gf"
    bw="${network.bandwidthGBps}GBps" lat="${network.latencyUs / 2}us" sharing_policy="SPLITDUPLEX"
    loopback_bw="${node.bandwidthGBps}GBps" loopback_lat="${node.latencyUs}us" ${rest}/>`;
}

function switchedXml({ levels, switches }, nodes) {
  const firsts = [...Array(nodes).keys()].filter((node) => node % switches.nodes === 0);
  const uplinkGBps = (switches.nodes * levels.network.bandwidthGBps) / switches.taper;
  const parts = firsts.map((first) => {
    const last = Math.min(nodes, first + switches.nodes) - 1;
    return `${clusterXml(levels, first, last, `router_id="router${first}"`)}
      <link id="uplink${first}" bandwidth="${uplinkGBps}GBps" latency="${switches.latencyUs / 2}us"
        sharing_policy="SPLITDUPLEX"/>`;
  });
  const route = (from, to) => `<zoneRoute src="switch${from}" dst="switch${to}"
      gw_src="router${from}" gw_dst="router${to}" symmetrical="NO">
    <link_ctn id="uplink${from}" direction="UP"/><link_ctn id="uplink${to}" direction="DOWN"/>
  </zoneRoute>`;
  const routes = firsts.flatMap((a) => firsts.filter((b) => b !== a).map((b) => route(a, b)));
  return `<zone id="core" routing="Full">${[...parts, ...routes].join('\n')}</zone>`;
}

const platformXml = (platform, nodes) => `<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  ${platform.switches ? switchedXml(platform, nodes) : clusterXml(platform.levels, 0, nodes - 1, '')}
</platform>
`;

/** SMPI has no handshake, so the data of a rendezvous is given the latency of all three messages. */
const handshakeOf = ({ rendezvousBytes }) =>
  `smpi/lat-factor:0:1${rendezvousBytes === undefined ? '' : `;${rendezvousBytes}:3`}`;

/**
 * Compiles a C file of this folder into `folder`. Gives a function that makes the command for one
 * run, which stays good until the next call. Of the platform, SMPI gets latencies and bandwidths.
 */
export function smpiProgram(folder, source) {
  const program = join(folder, basename(source, '.c'));
  execFileSync('smpicc', [
    '-O2',
    '-o',
    program,
    fileURLToPath(new URL(source, import.meta.url)),
    '-lm',
  ]);
  return ({ platform, nodes, ppn = 1 }, args, settings = []) => {
    const [xml, hosts] = [`${program}.xml`, `${program}.hosts`];
    const hostOf = (_, rank) => `n${Math.floor(rank / ppn)}\n`;
    writeFileSync(xml, platformXml(platform, nodes));
    writeFileSync(hosts, Array.from({ length: nodes * ppn }, hostOf).join(''));
    return [
      ...['smpirun', '-np', `${nodes * ppn}`, '-platform', xml, '-hostfile', hosts],
      ...[...SETTINGS, handshakeOf(platform), ...settings].map((setting) => `--cfg=${setting}`),
      ...['--log=root.thres:error', program, ...args.map(String)],
    ];
  };
}
