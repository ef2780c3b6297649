import { labelOfTimed, type ComparedCell, type Timed } from '../../lab/compare/comparison.js';
import { describeCluster } from '../../lab/words.js';
import { formatSize } from '../../ucs/sizes.js';
import { HUES, INK, MUTED, RULE } from '../drawing/palette.js';
import { shape, type Attributes, type Shape } from '../drawing/shape.js';
import { formatBytes, formatTime } from '../drawing/units.js';

const [WIDTH, HEIGHT] = [380, 250];
/** The right margin holds half of a long size label. */
const PLOT = { left: 56, right: WIDTH - 24, top: 10, bottom: HEIGHT - 38 };
const MAX_SIZE_LABELS = 6;

/** Stands in for 0 on the logarithmic axes. */
const [LEAST_BYTES, LEAST_US] = [0.5, 0.001];

const BEST_LINE = { stroke: '#b4bdc9', 'stroke-width': 6 };
const LINE_HUES = [HUES.vermilion, HUES.blue, HUES.green, HUES.purple, HUES.orange, INK];
const DASHES = [undefined, '7 4', '2 3', '10 3 2 3', '14 4'];

/** Policies differ in dashes too, so that colour is never the only cue. */
function lineOf(policy: number): Attributes {
  return {
    stroke: LINE_HUES[policy % LINE_HUES.length],
    'stroke-dasharray': DASHES[policy % DASHES.length],
    'stroke-width': 2,
  };
}

export function curveLegend(policies: readonly string[]): Shape {
  const entry = (name: string, line: Attributes): Shape =>
    shape(
      'li',
      {},
      shape('svg', { width: 36, height: 10 }, shape('path', { d: 'M0 5H36', ...line })),
      name,
    );
  const entries = policies.map((name, index) => entry(name, lineOf(index)));
  return shape('ul', { class: 'legend' }, entry('the best choice', BEST_LINE), entries);
}

/** Maps `low`..`high` onto `from`..`to`, logarithmically. A single value goes in the middle. */
function logScale(low: number, high: number, from: number, to: number): (value: number) => number {
  return (value) =>
    from +
    (to - from) * (high > low ? Math.log(Math.max(value, low) / low) / Math.log(high / low) : 0.5);
}

/** A measured size such as 2113664 is too long for an axis. */
function shortSize(bytes: number): string {
  const unit = 1024 ** Math.floor(Math.log2(Math.max(1, bytes)) / 10);
  return formatSize(unit).replace(
    '1',
    String(Number((bytes / unit).toFixed(bytes < 10 * unit ? 1 : 0))),
  );
}

/** Time against size on one layout, for the best choice and each policy's. */
export function curves(cells: readonly ComparedCell[]): Shape {
  const times = cells.flatMap(({ best, choices }) => [best, ...choices].map((each) => each.timeUs));
  const lowest = Math.floor(Math.log10(Math.max(LEAST_US, Math.min(...times))));
  const highest = Math.max(lowest + 1, Math.ceil(Math.log10(Math.max(...times))));
  const decades = Array.from(
    { length: highest - lowest + 1 },
    (_, index) => 10 ** (lowest + index),
  );
  const sizes = cells.map(({ bytes }) => bytes);
  const x = logScale(Math.max(LEAST_BYTES, sizes[0]), Math.max(...sizes), PLOT.left, PLOT.right);
  const y = logScale(10 ** lowest, 10 ** highest, PLOT.bottom, PLOT.top);

  const label = (text: string, at: Attributes): Shape =>
    shape('text', { fill: MUTED, ...at }, text);
  const gridLine = (d: string): Shape => shape('path', { d, stroke: RULE, 'stroke-width': 0.6 });
  const labelled = sizes.filter(
    (_, index) => index % Math.ceil(sizes.length / MAX_SIZE_LABELS) === 0,
  );
  const axes = [
    ...decades.flatMap((time) => [
      gridLine(`M${PLOT.left} ${y(time)}H${PLOT.right}`),
      label(formatTime(time), { x: PLOT.left - 6, y: y(time) + 4, 'text-anchor': 'end' }),
    ]),
    ...labelled.flatMap((bytes) => [
      gridLine(`M${x(bytes)} ${PLOT.top}V${PLOT.bottom}`),
      label(shortSize(bytes), { x: x(bytes), y: PLOT.bottom + 16, 'text-anchor': 'middle' }),
    ]),
    label('bytes', { x: (PLOT.left + PLOT.right) / 2, y: HEIGHT - 6, 'text-anchor': 'middle' }),
  ];

  const series = (name: string, line: Attributes, pick: (cell: ComparedCell) => Timed): Shape => {
    const points = cells.map((cell) => ({ cx: x(cell.bytes), cy: y(pick(cell).timeUs) }));
    const path = points.map(({ cx, cy }) => `${cx.toFixed(1)},${cy.toFixed(1)}`).join(' ');
    const dots = cells.map((cell, index) => {
      const tip = `${name} at ${formatBytes(cell.bytes)}: ${labelOfTimed(pick(cell))}, ${formatTime(pick(cell).timeUs)}`;
      const r = Number(line['stroke-width']) / 2 + 1.3;
      return shape('circle', { ...points[index], r, fill: line.stroke }, shape('title', {}, tip));
    });
    return shape('g', {}, shape('polyline', { points: path, fill: 'none', ...line }), dots);
  };
  const layout = describeCluster(cells[0]);
  const chart = shape(
    'svg',
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: 'img',
      'aria-label': `Time against size on ${layout}`,
    },
    axes,
    series('best', BEST_LINE, (cell) => cell.best),
    cells[0].choices.map(({ policy }, index) =>
      series(policy, lineOf(index), (cell) => cell.choices[index]),
    ),
  );
  return shape('figure', {}, shape('figcaption', {}, layout), chart);
}
