import { LEVELS } from '../../sim/platform.js';
import type { Message } from '../story/plot.js';
import type { Story } from '../story/story.js';
import { arrowhead, at, cross, messageKeys, strokeOf, toward, type Point } from './arrows.js';
import { INK, LEVEL_STYLES, PAPER, RULE, STEP_FILL } from './palette.js';
import { pointText, textWidth, type Picture, type Size } from './picture.js';
import type { Moment } from './ranks.js';
import { heading, roundStride, Rows } from './rows.js';
import { shape, type Shape } from './shape.js';

const WIDEST_COLUMN = 260;

/** The textbook's figure: a line for each rank, a column for each round, and every message. */
export function drawOverview(story: Story, moment: Partial<Moment>, size: Size): Picture {
  const { rounds, lastRound, fault } = story;
  const rows = new Rows(story.scene.topology, size.height);
  const column = Math.min(WIDEST_COLUMN, (size.width - rows.left - 16) / Math.max(1, lastRound));
  const edge = (round: number): number => rows.left + 6 + round * column;
  const point = (round: number, rank: number): Point => ({ x: edge(round), y: rows.middle(rank) });
  const room = Math.min(column, rows.pitch);
  const dot = room >= 14 ? 3 : 0;
  const width = Math.min(2, Math.max(0.7, room / 10));

  const every = roundStride(Math.max(1, (textWidth(String(lastRound), 11) + 8) / column));
  const columns = rounds.slice(1).map((_, index) => {
    const round = index + 1;
    const fill = round === moment.round ? STEP_FILL : PAPER;
    const text = column > 60 ? `step ${round}` : String(round);
    return shape(
      'g',
      { 'data-step': round },
      shape('rect', {
        x: edge(index),
        y: Rows.TOP,
        width: column,
        height: rows.bottom - Rows.TOP,
        fill,
      }),
      round % every === 0 && heading(text, edge(index) + column / 2),
    );
  });
  const rails = story.ranks.map(
    (_, rank) => `M${at(point(0, rank))}H${edge(lastRound).toFixed(1)}`,
  );
  const dots = rounds.flatMap((_, round) =>
    story.ranks.map((_, rank) => `M${pointText(edge(round), rows.middle(rank))}h0.01`),
  );

  const ends = ({ src, dst, round }: Message): [Point, Point] => {
    const from = point(round - 1, src);
    return [from, toward(point(round, dst), from, dot)];
  };
  const line = (message: Message): string => `M${ends(message).map(at).join('L')}`;
  const messages = rounds.flatMap((round) => round.messages);
  const arrows = LEVELS.flatMap((level): Shape[] => {
    const own = messages.filter((message) => message.level === level);
    const heads = dot > 0 ? own.map((message) => arrowhead(...ends(message), 3 + 2.2 * width)) : [];
    return [
      shape('path', { d: own.map(line).join(''), ...strokeOf(level, width) }),
      shape('path', { d: heads.join(''), fill: LEVEL_STYLES[level].colour }),
    ];
  });
  const stuck = rounds.flatMap((round) => round.stuck);
  const marks = [
    shape('path', { d: rails.join(''), stroke: RULE, 'stroke-width': Math.min(1, width / 2) }),
    ...arrows,
    shape('path', { d: stuck.map(line).join(''), ...strokeOf('stuck', width) }),
    dot > 0 &&
      shape('path', {
        d: dots.join(''),
        stroke: INK,
        'stroke-width': 2 * dot,
        'stroke-linecap': 'round',
      }),
    fault && cross(point(fault.round, fault.rank), 7),
  ];
  return {
    width: size.width,
    height: rows.height,
    title: 'Every step',
    keys: messageKeys(story),
    shapes: [
      ...rows.drawMargin(moment.followed),
      ...columns,
      shape('g', { 'pointer-events': 'none' }, marks),
    ],
  };
}
