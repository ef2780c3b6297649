import type { Curve, Race } from '../story/curves.js';
import { FINAL, HUES, INK, MUTED, PANEL, PAPER, RULE } from './palette.js';
import {
  CENTRED,
  FLUSH_RIGHT,
  label,
  lineKey,
  pointText,
  type Picture,
  type Size,
} from './picture.js';
import { shape, type Shape } from './shape.js';
import { formatBytes, formatTime } from './units.js';

const STYLES = [
  { stroke: FINAL, 'stroke-width': 3 },
  { stroke: HUES.orange, 'stroke-width': 3, 'stroke-dasharray': '8 4' },
];
const [LEFT, RIGHT, TOP, BOTTOM] = [56, 26, 22, 22];

type Scale = (value: number) => number;

function logScale(least: number, most: number, from: number, to: number): Scale {
  return (value) => from + ((to - from) * Math.log(value / least)) / Math.log(most / least);
}

function powersOf(base: number, least: number, most: number): number[] {
  const exponent = (value: number): number => Math.log(value) / Math.log(base);
  const [first, last] = [Math.ceil(exponent(least) - 1e-9), Math.floor(exponent(most) + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, index) => base ** (first + index));
}

/** Time against size, both on logarithmic axes, with `chosenBytes` and each crossover marked. */
export function drawRace({ curves, crossovers }: Race, chosenBytes: number, size: Size): Picture {
  const sizes = curves[0].points.map(({ bytes }) => bytes);
  const times = curves.flatMap(({ points }) => points.flatMap(({ timeUs }) => timeUs || []));
  const [fastest, slowest] = times.length > 0 ? [Math.min(...times), Math.max(...times)] : [1, 1];
  const least = 10 ** Math.floor(Math.log10(fastest));
  const most = 10 ** (Math.floor(Math.log10(slowest)) + 1);
  const [right, bottom] = [size.width - RIGHT, size.height - BOTTOM];
  const x = logScale(sizes[0], sizes[sizes.length - 1], LEFT, right);
  const y = logScale(least, most, bottom, TOP);
  const upright = (bytes: number): string => `M${pointText(x(bytes), TOP)}V${bottom}`;

  const sizeTicks = powersOf(size.width > 480 ? 16 : 32, sizes[0], sizes[sizes.length - 1]);
  const axes = [
    ...sizeTicks.flatMap((bytes) => [
      shape('path', { d: upright(bytes), stroke: PANEL }),
      label(formatBytes(bytes), x(bytes), bottom + 13, 12, { ...CENTRED, fill: MUTED }),
    ]),
    ...powersOf(10, least, most).flatMap((timeUs) => [
      shape('path', { d: `M${pointText(LEFT, y(timeUs))}H${right}`, stroke: RULE }),
      label(formatTime(timeUs), LEFT - 6, y(timeUs), 12, { ...FLUSH_RIGHT, fill: MUTED }),
    ]),
  ];
  const marks = crossovers.map(({ bytes }) => {
    const centre = { cx: x(bytes), cy: heightAt(curves[0], bytes, y) };
    const style = { r: 6, fill: PAPER, stroke: INK, 'stroke-width': 2 };
    const title = shape('title', {}, `crossover at about ${formatBytes(bytes)}`);
    return shape('circle', { class: 'crossover', ...centre, ...style }, title);
  });
  const ring = shape('circle', {
    cx: 14,
    cy: 6,
    r: 5,
    fill: PAPER,
    stroke: INK,
    'stroke-width': 2,
  });
  return {
    ...size,
    title: 'Predicted time against size',
    keys: [
      ...curves.map((curve, index) => lineKey(curve.label, STYLES[index])),
      ...(marks.length > 0 ? [{ label: 'crossover', mark: ring }] : []),
    ],
    shapes: [
      ...axes,
      shape('path', { d: upright(chosenBytes), stroke: MUTED, 'stroke-dasharray': '2 3' }),
      label(formatBytes(chosenBytes), x(chosenBytes), TOP - 11, 12, CENTRED),
      ...curves.map((curve, index) => drawCurve(curve, x, y, index)),
      ...marks,
    ],
  };
}

/** The line breaks where the algorithm cannot run. */
function drawCurve({ points }: Curve, x: Scale, y: Scale, index: number): Shape {
  const moves = points.map(({ bytes, timeUs }, at) =>
    timeUs ? `${points[at - 1]?.timeUs ? 'L' : 'M'}${pointText(x(bytes), y(timeUs))}` : '',
  );
  return shape('path', { class: 'curve', d: moves.join(''), fill: 'none', ...STYLES[index] });
}

/** Where the drawn line passes a size that lies between two of its points. */
function heightAt({ points }: Curve, bytes: number, y: Scale): number {
  const timed = points.filter(({ timeUs }) => timeUs);
  const after = timed.findIndex((point) => point.bytes >= bytes);
  const [low, high] = [timed[after - 1], timed[after]];
  return logScale(low.bytes, high.bytes, y(Number(low.timeUs)), y(Number(high.timeUs)))(bytes);
}
