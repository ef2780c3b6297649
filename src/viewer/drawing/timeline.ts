import { criticalPath } from '../../sim/critical-path.js';
import { LEVELS } from '../../sim/platform.js';
import type { TimedMessage, TimedStep, Timeline } from '../../sim/timeline.js';
import type { Message } from '../story/plot.js';
import type { Story } from '../story/story.js';
import { strokeOf } from './arrows.js';
import { GREY, HUES, INK, RULE } from './palette.js';
import { boxKey, lineKey, pointText, type Picture, type Size } from './picture.js';
import type { Moment } from './ranks.js';
import { heading, roundStride, Rows } from './rows.js';
import { shape, type Shape } from './shape.js';
import { formatTime } from './units.js';

const KINDS = [
  { kind: 'transfer', name: 'transfer or wait', fill: HUES.sky },
  { kind: 'reduce', name: 'reduce', fill: HUES.orange },
  { kind: 'copy', name: 'copy', fill: GREY },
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
  const dated = datedMessages(story, timeline);
  // A rank has come as far as the first of its messages that belongs to a later round.
  const reached = story.ranks.map(() => (round > 0 ? Infinity : 0));
  for (const { src, dst, startUs, round: own } of dated) {
    if (own <= round) continue;
    reached[src] = Math.min(reached[src], startUs);
    reached[dst] = Math.min(reached[dst], startUs);
  }

  // But it has not waited past the end of this round's messages.
  const nowUs = dated.reduce(
    (latest, each) => (each.round <= round ? Math.max(latest, each.arrivedUs) : latest),
    0,
  );
  const pastUs = ({ rank, kind }: TimedStep): number =>
    kind === 'transfer' && round < story.lastRound ? Math.min(nowUs, reached[rank]) : reached[rank];

  const thickness = Math.min(22, rows.pitch * 0.7);
  const bar = ({ rank, startUs, endUs }: TimedStep): string => {
    const length = (endUs - startUs) * scale;
    const drawn = length > 4 ? length - 1 : length;
    return `M${pointText(x(startUs), rows.middle(rank))}h${drawn.toFixed(2)}`;
  };
  const steps = timeline.steps.flat();
  const kinds = KINDS.filter(({ kind }) => steps.some((step) => step.kind === kind));
  const bars = kinds.flatMap(({ kind, fill }) =>
    [false, true].map((past) => {
      const own = steps
        .filter((step) => step.kind === kind && (!past || step.startUs < pastUs(step)))
        .map((step) => (past ? { ...step, endUs: Math.min(step.endUs, pastUs(step)) } : step));
      const style = { stroke: fill, 'stroke-width': thickness, opacity: past ? 1 : 0.35 };
      return shape('path', { d: own.map(bar).join(''), ...style });
    }),
  );

  const current = dated.filter((message) => message.round === round);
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

/** The simulator's messages with their rounds. Both keep the order of each sender's strand. */
function datedMessages(
  { rounds }: Story,
  timeline: Timeline,
): (TimedMessage & { round: number })[] {
  const channelOf = ({ src, dst, strand }: Message | TimedMessage): string =>
    `${src} ${dst} ${strand}`;
  const queues = new Map<string, number[]>();
  for (const message of rounds.flatMap(({ messages }) => messages).reverse()) {
    const channel = channelOf(message);
    if (!queues.get(channel)?.push(message.round)) queues.set(channel, [message.round]);
  }
  return timeline.messages.map((timed) => ({
    ...timed,
    round: queues.get(channelOf(timed))?.pop() ?? 0,
  }));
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
