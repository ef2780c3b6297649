import { counted } from '../ucs/plural.js';
import { formatSize } from '../ucs/sizes.js';
import type { Cluster } from '../ucg/cluster.js';
import type { Basis } from '../ucg/selection/policy.js';
import type { GridPoint } from './compare/comparison.js';

/** Three or more significant figures, and never an exponent. */
export function formatMicroseconds(timeUs: number): string {
  return timeUs.toFixed(Math.abs(timeUs) < 1 ? 3 : Math.abs(timeUs) < 10 ? 2 : 1);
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

export function describeDuration(seconds: number): string {
  if (seconds < 100) return counted(5 * Math.ceil(seconds / 5), 'second');
  if (seconds < 6000) return counted(Math.round(seconds / 60), 'minute');
  return counted(Math.round(seconds / 3600), 'hour');
}

/** A sentence or two for each thing that a result rests on. */
export function describeBasis({ kind, source, noise, leftOut = [] }: Basis): string[] {
  const origin = {
    measured: `Measured: ${source}.`,
    simulated: `Simulated, not measured: on ${source}.`,
    illustrative: `Illustrative, not measured: simulated on the ${source} preset.`,
  };
  return [
    noise === undefined ? origin[kind] : `${origin[kind]} Noise: ${noise}.`,
    ...leftOut.map((what) => `Left out: ${what}.`),
  ];
}
