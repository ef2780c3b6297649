// How a program's time falls as it gets more ranks.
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

/** Both are against the run with the fewest ranks, and null where either run took no time. */
export interface ScaledRun extends TimedRun {
  readonly speedUp: number | null;
  readonly efficiency: number | null;
}

export function baseOf<Run extends TimedRun>(runs: readonly Run[]): Run {
  return runs.reduce((fewest, run) => (run.ranks < fewest.ranks ? run : fewest));
}

export function scalingOf(runs: readonly TimedRun[]): ScaledRun[] {
  const base = baseOf(runs);
  return runs.map((run) => {
    const speedUp = base.timeUs > 0 && run.timeUs > 0 ? base.timeUs / run.timeUs : null;
    return { ...run, speedUp, efficiency: speedUp && (speedUp * base.ranks) / run.ranks };
  });
}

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
