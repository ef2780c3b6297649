import { checkOptions } from '../mpi/arguments.js';
import type { InitOptions } from '../mpi/init.js';
import { misspeltSettings } from '../mpi/misspelt-settings.js';
import { policyFrom } from '../mpi/policy-option.js';
import type { RuntimeOptions } from '../mpi/runtime.js';
import { MemoryTransport } from '../transport/memory/memory-transport.js';
import { TRANSPORT_NAMES, type TransportName } from '../transport/transport.js';
import { checkInteger, placeOnCluster, type Cluster } from '../ucg/cluster.js';
import { builtInRegistry } from '../ucg/registry.js';
import { Topology, type Placement } from '../ucg/topology.js';
import { UsageError } from '../ucs/errors.js';
import type { LogWriter } from '../ucs/log.js';
import type { Environment } from '../ucs/settings.js';
import { didYouMean } from '../ucs/suggest.js';
import { checkFaults, type Fault } from './faults.js';
import { SeededScheduler } from './seeded-scheduler.js';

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
}

export const OPTION_NAMES: readonly string[] = [
  ...['ranks', 'nodes', 'ppn', 'sockets', 'placement', 'env', 'transport', 'seed'],
  ...['faults', 'timeoutMs', 'log', 'algorithms', 'policy', 'strict'],
];

/** Each rank takes tens of kilobytes; far more than this is a typing mistake. */
const MOST_RANKS = 2 ** 14;

export interface Setup {
  readonly topology: Topology;
  readonly warnings: readonly string[];
  readonly scheduler: SeededScheduler | undefined;
  optionsOf(rank: number): RuntimeOptions;
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function checkRunArguments(options: object, program: unknown, known = OPTION_NAMES): void {
  if (!isRecord(options)) {
    throw new UsageError('the first argument must be an object such as { ranks: 4 }');
  }
  checkOptions(options, known);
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
): Environment {
  const own = (typeof env === 'function' ? env(rank) : env) ?? {};
  if (isRecord(own)) return Object.freeze({ ...own, UCX_TLS: transport, UCX_JOB_TOKEN: token });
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

export async function setUp(options: RunOptions): Promise<Setup> {
  const { transport = 'memory', seed, strict, log } = options;
  checkValues(options);
  const topology = new Topology(placementOf(options));
  checkFaults(options.faults, topology.layout.ranks);
  // Nothing else can reach the run's own memory network, so that needs no secret.
  const token = transport === 'memory' ? 'memory' : crypto.randomUUID();
  const owners = typeof options.env === 'function' ? topology.placement.node : [0];
  const environments = owners.map((_, rank) => environmentOf(options, rank, token));
  const registry = builtInRegistry.with(options.algorithms);
  const { policy, warnings } = await policyFrom(options.policy, registry);
  warnings.push(...environments.flatMap(misspeltSettings));
  if (seed !== undefined && transport !== 'memory') {
    warnings.push(`the seed has no effect: on ${transport}, the system orders the deliveries`);
  }

  const scheduler = seed === undefined ? undefined : new SeededScheduler(seed);
  const network = transport === 'memory' ? new MemoryTransport(scheduler) : undefined;
  const shared = { transport: network, registry, policy, strict, log, graceMs: 0 };
  const optionsOf = (rank: number): RuntimeOptions => ({
    ...shared,
    env: environments[rank] ?? environments[0],
    ranksPerCore: () => Infinity,
  });
  return { topology, warnings, scheduler, optionsOf };
}
