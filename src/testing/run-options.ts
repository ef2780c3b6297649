import { checkOptions } from '../mpi/arguments.js';
import type { InitOptions } from '../mpi/init.js';
import { misspeltSettings } from '../mpi/misspelt-settings.js';
import type { RuntimeOptions } from '../mpi/runtime.js';
import type { Platform, PresetName } from '../sim/platform.js';
import { MemoryTransport } from '../transport/memory/memory-transport.js';
import { TRANSPORT_NAMES, type TransportName } from '../transport/transport.js';
import { checkInteger, placeOnCluster, type Cluster } from '../ucg/cluster.js';
import { builtInRegistry } from '../ucg/registry.js';
import { Topology, type Placement } from '../ucg/topology.js';
import { ucpSettings } from '../ucp/settings.js';
import { UsageError } from '../ucs/errors.js';
import type { LogWriter } from '../ucs/log.js';
import type { Environment } from '../ucs/settings.js';
import { didYouMean } from '../ucs/suggest.js';
import { checkFaults, type Fault } from './faults.js';
import type { Host } from './hosts/host.js';
import { SeededScheduler } from './seeded-scheduler.js';
import { COMPUTE_MODES, Simulation, type ComputeMode } from './simulation/simulation.js';
import { Stopwatch } from './simulation/stopwatch.js';
import { host, loadPlatform, policyFrom } from './surroundings.js';

export type PlatformOption = Platform | PresetName | (string & {});

export interface RunOptions extends InitOptions, Partial<Cluster> {
  /** So many ranks on one node, unless `nodes` or `ppn` shares them out. */
  readonly ranks?: number;
  readonly placement?: Placement;
  /** The ranks' settings. The process's own environment is not read, so a test is repeatable. */
  readonly env?: Environment | ((rank: number) => Environment | undefined);
  readonly transport?: TransportName;
  /** Picks the order of deliveries on the memory transport. Without one, it is the order sent. */
  readonly seed?: number;
  readonly faults?: readonly Fault[];
  /** After this long, the run rejects and says what each rank is doing. */
  readonly timeoutMs?: number;
  /** Takes each line of the ranks' logs in place of standard error. */
  readonly log?: LogWriter;
  /** Runs in simulated time on this cluster: a preset's name, a platform, or its file's path. */
  readonly platform?: PlatformOption;
  /** On a platform: whether only `world.compute` takes time, as by default, or all the program's code. */
  readonly compute?: ComputeMode;
  /** Makes a warning about the program a failure of the run. */
  readonly werror?: boolean;
  /** Watches all of a rank's calls for mistakes, and not only the first few hundred. */
  readonly watchAll?: boolean;
}

export const OPTION_NAMES: readonly string[] = [
  ...['ranks', 'nodes', 'ppn', 'sockets', 'placement', 'env', 'transport', 'seed'],
  ...['faults', 'timeoutMs', 'log', 'algorithms', 'policy', 'strict'],
  ...['platform', 'compute', 'werror', 'watchAll'],
];

/** Each rank takes tens of kilobytes; far more than this is a typing mistake. */
const MOST_RANKS = 2 ** 14;

export interface Setup {
  readonly topology: Topology;
  readonly host: Host;
  /** About the options, as opposed to the program. */
  readonly warnings: readonly string[];
  readonly scheduler: SeededScheduler | Simulation | undefined;
  readonly simulation: Simulation | undefined;
  /** @param own what the rank's program gave to `init` */
  optionsOf(rank: number, own: InitOptions): Promise<RuntimeOptions>;
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function checkRunOptions(options: object, known: readonly string[], place: string): void {
  if (isRecord(options)) return checkOptions(options, known);
  throw new UsageError(`the ${place} argument must be an object such as { ranks: 4 }`);
}

export function checkRunArguments(options: object, program: unknown, known = OPTION_NAMES): void {
  checkRunOptions(options, known, 'first');
  if (typeof program === 'function') return;
  throw new UsageError('the second argument must be a function such as async (world) => { ... }');
}

function checkSize(ranks: number): void {
  if (ranks <= MOST_RANKS) return;
  throw new UsageError(`${ranks} ranks exceed the limit of ${MOST_RANKS}; use fewer, or simulate`);
}

function clusterOf({ ranks, nodes, ppn, sockets }: RunOptions): Cluster {
  for (const [name, value] of Object.entries({ ranks, nodes, ppn })) {
    if (value !== undefined) checkInteger(name, value, 1);
  }
  if (ranks === undefined) {
    if (ppn !== undefined) return { nodes: nodes ?? 1, ppn, sockets };
    throw new UsageError('say how many ranks there are: give ranks, nodes and ppn, or placement');
  }
  const perNode = ppn ?? Math.ceil(ranks / (nodes ?? 1));
  const cluster = { nodes: nodes ?? Math.ceil(ranks / perNode), ppn: perNode, sockets };
  if (cluster.nodes * perNode === ranks) return cluster;
  const shape = `${cluster.nodes} nodes of ${perNode}`;
  throw new UsageError(`${ranks} ranks do not make ${shape}; for uneven nodes, give placement`);
}

function placementOf(options: RunOptions): Placement {
  const { ranks, nodes, ppn, sockets, placement } = options;
  if (placement === undefined) {
    const cluster = clusterOf(options);
    checkSize(cluster.nodes * cluster.ppn);
    return placeOnCluster(cluster);
  }
  if (!isRecord(placement) || !Array.isArray(placement.node)) {
    throw new UsageError("placement must list each rank's node, as in { node: [0, 0, 1] }");
  }
  checkOptions(placement, ['node', 'socket']);
  checkSize(placement.node.length);
  if (ranks !== undefined && ranks !== placement.node.length) {
    throw new UsageError(`ranks is ${ranks}, which is not what placement has; give only one`);
  }
  if ((nodes ?? ppn ?? sockets) === undefined) return placement;
  throw new UsageError(
    'placement stands in for nodes, ppn and sockets; give only one or the other',
  );
}

function environmentOf(
  { env, transport = 'memory' }: RunOptions,
  rank: number,
  token: string,
  platform: Platform | undefined,
): Environment {
  const own = (typeof env === 'function' ? env(rank) : env) ?? {};
  const threshold = `${Math.ceil(platform?.rendezvousBytes ?? -1)}`;
  const ofPlatform = platform && { [ucpSettings.rendezvousThreshold.name]: threshold };
  const fixed = { UCX_TLS: transport, UCX_JOB_TOKEN: token };
  if (isRecord(own)) return Object.freeze({ ...ofPlatform, ...own, ...fixed });
  throw new UsageError('env must be an object of settings, or a function that gives one by rank');
}

function checkValues({ transport = 'memory', seed, timeoutMs, log }: RunOptions): void {
  if (!TRANSPORT_NAMES.includes(transport)) {
    const all = `use one of ${TRANSPORT_NAMES.join(', ')}`;
    const remedy = didYouMean(String(transport), TRANSPORT_NAMES, all);
    throw new UsageError(`unknown transport ${JSON.stringify(transport)}; ${remedy}`);
  }
  if (seed !== undefined) checkInteger('seed', seed, 0);
  if (timeoutMs !== undefined) checkInteger('timeoutMs', timeoutMs, 1);
  if (log !== undefined && typeof log !== 'function') {
    throw new UsageError('log must be a function that takes a line');
  }
}

function checkTiming({ platform, compute, transport = 'memory', seed }: RunOptions): void {
  if (compute !== undefined && !COMPUTE_MODES.includes(compute)) {
    const remedy = didYouMean(String(compute), COMPUTE_MODES, `use ${COMPUTE_MODES.join(' or ')}`);
    throw new UsageError(`unknown way to count computing ${JSON.stringify(compute)}; ${remedy}`);
  }
  if (platform === undefined) return;
  if (transport !== 'memory') {
    throw new UsageError(`a platform takes the place of the ${transport} transport; give only one`);
  }
  if (seed !== undefined) {
    throw new UsageError(
      'on a platform, time orders the deliveries and no seed can; give only one',
    );
  }
}

export async function setUp(options: RunOptions): Promise<Setup> {
  const { transport = 'memory', seed, log, watchAll, compute = 'declared' } = options;
  checkValues(options);
  checkTiming(options);
  const topology = new Topology(placementOf(options));
  checkFaults(options.faults, topology.layout.ranks);
  const platform =
    options.platform === undefined ? undefined : await loadPlatform(options.platform);
  // Nothing else can reach the run's own memory network, so that needs no secret.
  const token = transport === 'memory' ? 'memory' : crypto.randomUUID();
  const owners = typeof options.env === 'function' ? topology.placement.node : [0];
  const environments = owners.map((_, rank) => environmentOf(options, rank, token, platform));
  const common = builtInRegistry.with(options.algorithms);
  const { policy, warnings } = await policyFrom(options.policy, common);
  const rules = await Promise.all(environments.map((env) => policyFrom(undefined, common, env)));
  warnings.push(...environments.flatMap(misspeltSettings));
  if (seed !== undefined && transport !== 'memory') {
    warnings.push(`the seed has no effect: on ${transport}, the system orders the deliveries`);
  }

  const measures = platform !== undefined && compute === 'measured';
  const stopwatch = measures ? new Stopwatch(host.timeGarbage?.()) : undefined;
  const simulation = platform && new Simulation(topology, platform, stopwatch);
  const scheduler = seed === undefined ? simulation : new SeededScheduler(seed);
  const network = transport === 'memory' ? new MemoryTransport(scheduler) : undefined;
  const optionsOf = async (rank: number, own: InitOptions): Promise<RuntimeOptions> => {
    const registry = own.algorithms ? common.with(own.algorithms) : common;
    const loads = policy === undefined && own.policy !== undefined;
    const chosen = loads ? await policyFrom(own.policy, registry) : { policy, warnings: [] };
    if (rank === 0) warnings.push(...chosen.warnings);
    return {
      transport: network,
      registry,
      policy: chosen.policy,
      rulesFile: (rules[rank] ?? rules[0]).rulesFile,
      strict: options.strict || own.strict,
      log,
      watchAll,
      clock: simulation?.clocks[rank],
      env: environments[rank] ?? environments[0],
      graceMs: 0,
      ranksPerCore: () => Infinity,
    };
  };
  return { topology, host, warnings, scheduler, simulation, optionsOf };
}
