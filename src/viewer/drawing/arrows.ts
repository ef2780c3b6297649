import { LEVELS } from '../../sim/platform.js';
import type { Level } from '../../ucg/topology.js';
import type { Story } from '../story/story.js';
import { DANGER, LEVEL_STYLES } from './palette.js';
import { lineKey, pointText, type Key } from './picture.js';
import { shape, type Attributes, type Shape } from './shape.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export const at = ({ x, y }: Point): string => pointText(x, y);
export const distance = (a: Point, b: Point): number => Math.hypot(b.x - a.x, b.y - a.y);

export const halfway = (a: Point, b: Point): Point => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

/** The point `length` from `from` in the direction of `to`, and then `aside` to the right. */
export function toward(from: Point, to: Point, length: number, aside = 0): Point {
  const whole = distance(from, to) || 1;
  const [dx, dy] = [(to.x - from.x) / whole, (to.y - from.y) / whole];
  return { x: from.x + dx * length - dy * aside, y: from.y + dy * length + dx * aside };
}

/** The outline of an arrow's head, as path data. */
export function arrowhead(from: Point, tip: Point, length: number): string {
  const [left, right] = [-0.5, 0.5].map((side) => at(toward(tip, from, length, side * length)));
  return `M${at(tip)}L${left}L${right}Z`;
}

/** A level's line, or that of a transfer which never ends. */
export function strokeOf(level: Level | 'stuck', width: number): Attributes {
  const { colour, dashes } =
    level === 'stuck' ? { colour: DANGER, dashes: [4, 4] } : LEVEL_STYLES[level];
  const pattern = dashes
    .map((length, gap) => (gap ? length - 1 : length + width / 3).toFixed(1))
    .join(' ');
  return {
    fill: 'none',
    stroke: colour,
    'stroke-width': width,
    'stroke-dasharray': pattern || undefined,
  };
}

export function cross(centre: Point, radius: number): Shape {
  const corner = (x: number, y: number): string =>
    pointText(centre.x + x * radius, centre.y + y * radius);
  const d = `M${corner(-1, -1)}L${corner(1, 1)}M${corner(1, -1)}L${corner(-1, 1)}`;
  return shape('path', { d, stroke: DANGER, 'stroke-width': Math.max(1.5, radius / 2.5) });
}

/** The kinds of message that a story has, in any round. */
export function messageKeys({ rounds }: Story): Key[] {
  const used = (level: Level): boolean =>
    rounds.some(({ messages }) => messages.some((message) => message.level === level));
  const keys = LEVELS.filter(used).map((level) =>
    lineKey(LEVEL_STYLES[level].label, strokeOf(level, 3)),
  );
  const stalls = rounds.some(({ stuck }) => stuck.length > 0);
  return stalls ? [...keys, { label: 'never ends', mark: cross({ x: 11, y: 6 }, 5) }] : keys;
}
