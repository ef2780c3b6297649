import { UsageError } from '../ucs/errors.js';
import { MAX_RANKS, type Layout, type Placement } from './topology.js';

/** `nodes` x `ppn` ranks, filled node by node. A node's ranks take its sockets in turn. */
export interface Cluster {
  readonly nodes: number;
  readonly ppn: number;
  /** Sockets on each node, 2 by default; 0 leaves the ranks unbound. */
  readonly sockets?: number;
}

export const DEFAULT_SOCKETS = 2;

export function checkInteger(name: string, value: unknown, least: number): void {
  if (!Number.isSafeInteger(value) || (value as number) < least) {
    const kind =
      typeof value === 'string' || typeof value === 'bigint' ? `the ${typeof value} ` : '';
    throw new UsageError(
      `${name} must be an integer, ${least} or more, not ${kind}${String(value)}`,
    );
  }
}

/** The layout of `placeOnCluster(cluster)`, without listing its ranks. */
export function clusterLayout({ nodes, ppn, sockets = DEFAULT_SOCKETS }: Cluster): Layout {
  checkInteger('nodes', nodes, 1);
  checkInteger('ppn', ppn, 1);
  checkInteger('sockets', sockets, 0);
  const ranks = nodes * ppn;
  if (ranks > MAX_RANKS) {
    throw new UsageError(`${ranks} ranks exceed the limit of ${MAX_RANKS}; use fewer`);
  }
  const perSocket = ppn / Math.min(sockets, ppn);
  const ranksPerSocket = Number.isInteger(perSocket) ? perSocket : undefined;
  return { ranks, nodes, ppn, evenNodes: true, socketsKnown: sockets > 0, ranksPerSocket };
}

export function placeOnCluster(cluster: Cluster): Placement {
  const { ranks: length, ppn } = clusterLayout(cluster);
  const { sockets = DEFAULT_SOCKETS } = cluster;
  return {
    node: Array.from({ length }, (_, rank) => Math.floor(rank / ppn)),
    socket: Array.from({ length }, (_, rank) => (sockets === 0 ? null : (rank % ppn) % sockets)),
  };
}
