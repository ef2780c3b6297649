import { baseOf, type Scaling } from '../testing/simulation/scaling.js';
import { counted } from '../ucs/plural.js';
import { formatTime } from '../viewer/drawing/units.js';
import { formatTable } from './table.js';

export interface TimedRun {
  readonly ranks: number;
  readonly nodes: number;
  readonly timeUs: number;
  readonly waitingShare: number;
  readonly stdout: readonly string[] | undefined;
}

export type ScaledRun = TimedRun & Scaling;

const percent = (share: number | null): string =>
  share === null ? '-' : `${Math.round(100 * share)}%`;

export function describeRun({ ranks, nodes, timeUs, waitingShare }: TimedRun): string {
  const job = `${counted(ranks, 'rank')} on ${counted(nodes, 'node')}`;
  return `${job} took ${formatTime(timeUs)}, ${percent(waitingShare)} of it waiting`;
}

export function scalingTable(runs: readonly ScaledRun[]): string {
  const rows = runs.map(({ ranks, nodes, timeUs, speedUp, efficiency, waitingShare }) => [
    ranks,
    nodes,
    formatTime(timeUs).replace('µ', 'u'),
    speedUp?.toFixed(2) ?? '-',
    percent(efficiency),
    percent(waitingShare),
  ]);
  const table = formatTable(['ranks', 'nodes', 'time', 'speed-up', 'efficiency', 'waiting'], rows);
  const { ranks } = baseOf(runs);
  return ranks === 1 ? table : `${table}\nSpeed-up and efficiency are against ${ranks} ranks.`;
}
