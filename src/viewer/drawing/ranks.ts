import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Message } from '../story/recording.js';
import type { Story } from '../story/story.js';
import { arrowhead, at, cross, distance, messageKeys, strokeOf, toward } from './arrows.js';
import { Circle } from './circle.js';
import { DANGER, HIGHLIGHT, INK, LEVEL_STYLES, MUTED, NODE_FILL, PAPER } from './palette.js';
import { boxKey, CENTRED, label, type Picture, type Size } from './picture.js';
import { shape, type Shape } from './shape.js';
import { formatBytes } from './units.js';

/** More packets than this would only be a blur. */
const MOST_PACKETS = 256;

export interface Moment {
  readonly round: number;
  /** A rank to single out. */
  readonly followed?: number;
  /** Given while the round's messages are on their way: how long they take. */
  readonly flightMs?: number;
}

/** The ranks, grouped by node and socket, and the messages of one round. */
export function drawRanks(story: Story, moment: Moment, size: Size): Picture {
  const circle = new Circle(story.scene.topology, size);
  const { messages } = story.rounds[moment.round];
  const stuck = story.rounds.slice(0, moment.round + 1).flatMap((round) => round.stuck);
  const crowd = messages.length / story.ranks.length;
  const widest = Math.min(7, Math.max(1.5, circle.dot / 2.6)) / Math.max(1, Math.sqrt(crowd));
  const widthOf = ({ bytes }: Message): number =>
    Math.max(
      Math.min(widest, 1.5),
      widest * Math.sqrt(Math.min(1, bytes / story.scene.setup.bytes)),
    );
  const packets = messages.length <= MOST_PACKETS ? moment : { ...moment, flightMs: undefined };
  const socketKey = boxKey('socket', { fill: PAPER, stroke: NODE_FILL, 'stroke-width': 3, rx: 6 });
  return {
    ...size,
    title: 'Ranks and messages',
    keys: [...messageKeys(story), ...(circle.nodes[0].length > 1 ? [socketKey] : [])],
    shapes: [
      ...circle.drawBands(),
      ...messages.map((message) => drawMessage(circle, message, widthOf(message), packets)),
      ...stuck.map((message) => drawMessage(circle, message, 2, moment, true)),
      ...story.ranks.map((_, rank) => drawRank(circle, story, rank, moment)),
    ],
  };
}

/** A curve that bows inward and keeps right, so the two halves of an exchange both show. */
function drawMessage(
  circle: Circle,
  { src, dst, bytes, level }: Message,
  width: number,
  { followed, flightMs }: Moment,
  stuck = false,
): Shape {
  const [from, to] = [circle.seat(src), circle.seat(dst)];
  const chord = distance(from, to);
  const middle = toward(from, to, chord / 2);
  const bow = Math.min(
    Math.max(chord * 0.2, 3.5 * circle.dot + 12),
    distance(middle, circle.centre),
  );
  const bent = toward(middle, circle.centre, bow);
  const side = toward(from, to, 0, Math.min(chord * 0.12, 2.2 * circle.dot));
  const control = { x: bent.x + side.x - from.x, y: bent.y + side.y - from.y };

  const head = Math.max(5, 2.2 * width + circle.dot / 4);
  const start = toward(from, control, circle.dot + 2, width / 3);
  const tip = toward(to, control, circle.dot + 2, -width / 3);
  const d = `M${at(start)}Q${at(control)} ${at(toward(tip, control, head * 0.8))}`;
  const colour = stuck ? DANGER : LEVEL_STYLES[level].colour;
  const dimmed = followed !== undefined && followed !== src && followed !== dst;
  return shape(
    'g',
    {
      class: stuck ? 'stuck' : 'message',
      'data-src': src,
      'data-dst': dst,
      'data-bytes': bytes,
      opacity: dimmed ? 0.15 : undefined,
    },
    shape('title', {}, `${src} → ${dst}: ${formatBytes(bytes)} ${LEVEL_STYLES[level].label}`),
    shape('path', { d, ...strokeOf(stuck ? 'stuck' : level, width) }),
    shape('path', { d: arrowhead(control, tip, head), fill: colour }),
    stuck && cross(toward(middle, control, distance(middle, control) / 2), head * 0.6),
    !stuck && flightMs !== undefined && drawPacket(d, 1.1 * width + 2.5, colour, flightMs),
  );
}

function drawPacket(path: string, r: number, fill: string, flightMs: number): Shape {
  const motion = shape('animateMotion', { path, dur: `${flightMs}ms`, fill: 'freeze' });
  return shape('circle', { class: 'packet', r, fill, stroke: PAPER, 'stroke-width': 1.5 }, motion);
}

function drawRank(circle: Circle, story: Story, rank: number, moment: Moment): Shape {
  const { setup, topology } = story.scene;
  const { dot, numbersInside, pitch } = circle;
  const isRoot = COLLECTIVE_TRAITS[setup.collective].rooted && rank === setup.root;
  const blamed = story.fault?.rank === rank && moment.round >= story.fault.round;
  const fill = blamed ? DANGER : moment.followed === rank ? HIGHLIGHT : isRoot ? INK : PAPER;
  const { x, y } = circle.seat(rank);

  const size = numbersInside ? Math.min(20, dot * 1.1) : 10;
  const place = numbersInside ? { x, y } : circle.seat(rank, 1.5 * dot + (rank > 99 ? 11 : 8));
  const seat = circle.nodes.flat(2).indexOf(rank);
  const every = numbersInside
    ? 1
    : 2 ** Math.ceil(Math.log2((setup.ranks > 100 ? 19 : 13) / pitch));
  const numbered = every <= 1 || (seat % every === 0 && seat + every <= setup.ranks);
  const ink = numbersInside && (fill === INK || fill === DANGER) ? PAPER : INK;
  const socket = setup.sockets > 0 ? `, socket ${topology.socketOf(rank)}` : '';
  return shape(
    'g',
    { class: blamed ? 'rank blamed' : 'rank', 'data-rank': rank },
    shape(
      'title',
      {},
      `${isRoot ? 'root, ' : ''}rank ${rank}: node ${topology.nodeOf(rank)}${socket}`,
    ),
    shape('circle', {
      cx: x,
      cy: y,
      r: dot,
      fill,
      stroke: MUTED,
      'stroke-width': dot > 8 ? 1.5 : 1,
    }),
    numbered && label(String(rank), place.x, place.y, size, { ...CENTRED, fill: ink }),
  );
}
