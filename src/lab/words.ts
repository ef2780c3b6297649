import { counted } from '../ucs/plural.js';
import { formatSize } from '../ucs/sizes.js';
import type { Cluster } from '../ucg/cluster.js';
import type { GridPoint } from './sweep/compare.js';

/** Three or more significant figures, and never an exponent. */
export function formatMicroseconds(timeUs: number): string {
  return timeUs.toFixed(timeUs < 1 ? 3 : timeUs < 10 ? 2 : 1);
}

export function formatPercent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

export function describeCluster({ nodes, ppn }: Cluster): string {
  return `${counted(nodes, 'node')} x ${counted(ppn, 'rank')}`;
}

export function describePoint(point: GridPoint): string {
  const size = point.collective === 'barrier' ? '' : ` of ${formatSize(point.bytes)} bytes`;
  return `${point.collective}${size} on ${describeCluster(point)}`;
}

/** Such as `4k-64k`, or `64k-` with no upper end. */
export function describeSizes([from, to]: readonly [number, number | null]): string {
  return `${formatSize(from)}-${to === null ? '' : formatSize(to)}`;
}
