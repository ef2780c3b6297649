import type { Host } from './hosts.js';
import type { Binding, Mapping, Ranking } from './policies.js';

export interface ProgramRequest {
  /** By default, as many as the hosts take. */
  readonly ranks?: number;
  /** By default those of the other programs, or else made-up ones. */
  readonly hosts?: readonly Host[];
}

/** mpirun's placement flags, parsed. */
export interface PlacementRequest {
  readonly programs: readonly ProgramRequest[];
  readonly sockets: number;
  /** By default, enough for a node's ranks. */
  readonly coresPerSocket?: number;
  readonly perNode?: number;
  readonly perSocket?: number;
  readonly mapBy?: Partial<Mapping>;
  readonly rankBy?: Ranking;
  readonly bindTo?: Binding;
  readonly oversubscribe?: boolean;
}

export const DEFAULT_CORES_PER_SOCKET = 4;
export const LIMITS = { ranks: 65_536, sockets: 64, coresPerSocket: 1024 } as const;

/** What `-N` or `--npersocket` comes to on one node. */
export function ranksPerNode({
  perNode,
  perSocket,
  sockets,
}: PlacementRequest): number | undefined {
  return perNode ?? (perSocket && perSocket * sockets);
}
