import { HUES, MUTED, RULE } from '../viewer/drawing/palette.js';
import { boxKey, CENTRED, FLUSH_RIGHT, label, lineKey } from '../viewer/drawing/picture.js';
import { pointText, sheetSvg, type Picture } from '../viewer/drawing/picture.js';
import { shape, type Shape } from '../viewer/drawing/shape.js';
import { describeRun, type ScaledRun } from './scaling.js';

const SIZE = { width: 400, height: 290 };
const PLOT = { left: 48, right: 380, top: 12, bottom: 248 };
const MOST_LABELS = 10;
const REACHED = { stroke: HUES.blue, 'stroke-width': 2.5 };
const IDEAL = { stroke: MUTED, 'stroke-width': 1.5, 'stroke-dasharray': '6 4' };
const [COMPUTING, WAITING] = [{ fill: HUES.blue }, { fill: HUES.orange }];

type Scale = (value: number) => number;

function linear(low: number, high: number, from: number, to: number): Scale {
  return (value) => from + ((to - from) * (value - low)) / (high - low || 1);
}

function thinned<Item>(items: readonly Item[]): Item[] {
  return items.filter((_, index) => index % Math.ceil(items.length / MOST_LABELS) === 0);
}

function level(text: string, y: number): Shape[] {
  return [
    shape('path', { d: `M${pointText(PLOT.left, y)}H${PLOT.right}`, stroke: RULE }),
    label(text, PLOT.left - 6, y, 12, { ...FLUSH_RIGHT, fill: MUTED }),
  ];
}

function rankAxis(marks: readonly [ranks: number, x: number][]): Shape[] {
  const style = { ...CENTRED, fill: MUTED };
  return [
    ...thinned(marks).map(([ranks, x]) => label(`${ranks}`, x, PLOT.bottom + 14, 12, style)),
    label('ranks', (PLOT.left + PLOT.right) / 2, PLOT.bottom + 32, 12, style),
  ];
}

function powersBetween(low: number, high: number): number[] {
  const first = Math.floor(Math.log2(low));
  return Array.from({ length: Math.ceil(Math.log2(high)) - first + 1 }, (_, n) => first + n);
}

/** Both axes are logarithmic, so the ideal is a straight line. */
function speedUps(runs: readonly ScaledRun[]): Picture {
  const [fewest, most] = [runs[0].ranks, runs[runs.length - 1].ranks];
  const timed = runs.flatMap((run) => (run.speedUp ? { ...run, speedUp: run.speedUp } : []));
  const values = [1, most / fewest, ...timed.map(({ speedUp }) => speedUp)];
  const powers = powersBetween(Math.min(...values), Math.max(...values));
  const across = linear(Math.log2(fewest), Math.log2(most), PLOT.left, PLOT.right);
  const up = linear(powers[0], powers[powers.length - 1], PLOT.bottom, PLOT.top);
  const [x, y] = [across, up].map(
    (scale): Scale =>
      (value) =>
        scale(Math.log2(value)),
  );
  const line = (points: number[][], style: object): Shape => {
    const d = `M${points.map(([ranks, speedUp]) => pointText(x(ranks), y(speedUp))).join('L')}`;
    return shape('path', { d, fill: 'none', ...style });
  };
  const shapes = [
    ...thinned(powers).flatMap((n) => level(n < 0 ? `1/${2 ** -n}` : `${2 ** n}`, up(n))),
    ...rankAxis(runs.map(({ ranks }) => [ranks, x(ranks)])),
    line(
      [fewest, most].map((ranks) => [ranks, ranks / fewest]),
      IDEAL,
    ),
    line(
      timed.map(({ ranks, speedUp }) => [ranks, speedUp]),
      REACHED,
    ),
    ...timed.map((run) => {
      const dot = { cx: x(run.ranks), cy: y(run.speedUp), r: 4, fill: REACHED.stroke };
      return shape('circle', dot, shape('title', {}, describeRun(run)));
    }),
  ];
  const keys = [lineKey('reached', REACHED), lineKey('ideal', IDEAL)];
  const title = fewest === 1 ? 'Speed-up' : `Speed-up against ${fewest} ranks`;
  return { ...SIZE, title, shapes, keys };
}

function shares(runs: readonly ScaledRun[]): Picture {
  const x = linear(-0.5, runs.length - 0.5, PLOT.left, PLOT.right);
  const y = linear(0, 1, PLOT.bottom, PLOT.top);
  const width = 0.7 * (x(1) - x(0));
  const bar = (index: number, from: number, to: number, style: object): Shape =>
    shape('rect', { x: x(index) - width / 2, width, y: y(to), height: y(from) - y(to), ...style });
  const shapes = [
    ...[0, 0.25, 0.5, 0.75, 1].flatMap((share) => level(`${100 * share}%`, y(share))),
    ...rankAxis(runs.map(({ ranks }, index) => [ranks, x(index)])),
    ...runs.flatMap(({ waitingShare }, index) => [
      bar(index, 0, 1 - waitingShare, COMPUTING),
      bar(index, 1 - waitingShare, 1, WAITING),
    ]),
  ];
  const keys = [boxKey('computing', COMPUTING), boxKey('waiting', WAITING)];
  return { ...SIZE, title: "Where the ranks' time goes", shapes, keys };
}

export function speedUpSvg(command: string, note: string, runs: readonly ScaledRun[]): string {
  const sorted = runs.toSorted((a, b) => a.ranks - b.ranks);
  return sheetSvg(command, [note], [speedUps(sorted), shares(sorted)]);
}
