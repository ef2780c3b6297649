import { criticalPath } from '../../sim/critical-path.js';
import { LEVELS } from '../../sim/platform.js';
import type { TimedStep, Timeline } from '../../sim/timeline.js';
import type { Story } from '../story/story.js';
import { strokeOf } from './arrows.js';
import { HUES, INK, RULE } from './palette.js';
import { boxKey, lineKey, pointText, type Picture, type Size } from './picture.js';
import type { Moment } from './ranks.js';
import { heading, roundStride, Rows } from './rows.js';
import { shape, type Shape } from './shape.js';
import { formatTime } from './units.js';

const KINDS = [
  { kind: 'transfer', name: 'transfer or wait', fill: HUES.sky },
  { kind: 'reduce', name: 'reduce', fill: HUES.orange },
  { kind: 'copy', name: 'copy', fill: '#8793a3' },
] as const;

/**
 * What the simulator has each rank do, against time. Later rounds are faint.
 *
 * @param untilUs the end of the axis, which two algorithms can share
 */
export function drawTimeline(
  story: Story,
  timeline: Timeline,
  untilUs: number,
  { round, followed }: Moment,
  size: Size,
): Picture {
  const rows = new Rows(story.scene.topology, size.height);
  const scale = (size.width - rows.left - 4) / (untilUs || 1);
  const x = (timeUs: number): number => rows.left + timeUs * scale;
  const roundOf = (rank: number, index: number): number =>
    story.ranks[rank].steps[index]?.firstRound ?? 0;

  const thickness = Math.min(22, rows.pitch * 0.7);
  const bar = ({ rank, startUs, endUs }: TimedStep): string => {
    const length = (endUs - startUs) * scale;
    const drawn = length > 4 ? length - 1 : length;
    return `M${pointText(x(startUs), rows.middle(rank))}h${drawn.toFixed(2)}`;
  };
  const steps = timeline.steps.flat();
  const kinds = KINDS.filter(({ kind }) => steps.some((step) => step.kind === kind));
  const bars = kinds.flatMap(({ kind, fill }) =>
    [true, false].map((past) => {
      const own = steps.filter(
        (step) => step.kind === kind && roundOf(step.rank, step.index) <= round === past,
      );
      const style = { stroke: fill, 'stroke-width': thickness, opacity: past ? 1 : 0.35 };
      return shape('path', { d: own.map(bar).join(''), ...style });
    }),
  );

  const current = timeline.messages.filter(
    ({ src, dst, sendStep, recvStep }) =>
      Math.max(roundOf(src, sendStep), roundOf(dst, recvStep)) === round,
  );
  const lines = LEVELS.map((level) => {
    const paths = current
      .filter((message) => message.level === level)
      .map(({ src, dst, startUs, arrivedUs }) => {
        const start = pointText(x(startUs), rows.middle(src));
        return `M${start}L${pointText(x(arrivedUs), rows.middle(dst))}`;
      });
    return shape('path', {
      d: paths.join(''),
      ...strokeOf(level, current.length > 32 ? 0.6 : 1.5),
    });
  });

  const critical = criticalPath(timeline).steps;
  const corners = [
    pointText(x(0), rows.middle(critical[0]?.rank ?? 0)),
    ...critical.map(({ rank, endUs }) => pointText(x(endUs), rows.middle(rank))),
  ];
  const path = { fill: 'none', stroke: INK, 'stroke-width': 2, 'stroke-linejoin': 'round' };
  return {
    width: size.width,
    height: rows.height,
    title: 'Predicted timeline',
    keys: [
      ...kinds.map(({ name, fill }) => boxKey(name, { fill })),
      lineKey('critical path', path),
    ],
    shapes: [
      ...rows.drawMargin(followed),
      ...drawAxis(rows, scale, size.width),
      ...bars,
      ...lines,
      shape('path', { class: 'critical-path', d: `M${corners.join('L')}`, ...path }),
    ],
  };
}

function drawAxis(rows: Rows, scale: number, width: number): Shape[] {
  const stride = roundStride(64 / scale);
  const length = Math.floor((width - rows.left - 24) / (stride * scale)) + 1;
  return Array.from({ length }, (_, index) => index * stride).flatMap((timeUs) => {
    const x = rows.left + timeUs * scale;
    const d = `M${pointText(x, Rows.TOP - 2)}V${rows.bottom.toFixed(1)}`;
    return [shape('path', { d, stroke: RULE }), heading(timeUs ? formatTime(timeUs) : '0', x)];
  });
}
