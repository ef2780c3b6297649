import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Message } from '../story/recording.js';
import type { Story } from '../story/story.js';
import { arrowhead, at, cross, halfway, messageKeys, strokeOf, toward } from './arrows.js';
import { Circle } from './circle.js';
import { DANGER, HIGHLIGHT, INK, LEVEL_STYLES, MUTED, PAPER, SOCKET_FILL } from './palette.js';
import { boxKey, type Picture, type Size } from './picture.js';
import { shape, type Shape } from './shape.js';
import { formatBytes } from './units.js';

/** More packets than this would only be a blur. */
const MOST_PACKETS = 256;

const SOCKET_KEY = boxKey('socket', { fill: SOCKET_FILL, rx: 6 });
const ROOT_KEY = { label: 'root', mark: shape('circle', { cx: 16, cy: 6, r: 6, fill: INK }) };

export interface Moment {
  /** Beside a longer run, it may be past the end. */
  readonly round: number;
  /** A rank to single out. */
  readonly followed?: number;
  /** Given while the round's messages are on their way: how long they take. */
  readonly flightMs?: number;
}

/** The ranks, grouped by node and socket, and the messages of one round. */
export function drawRanks(story: Story, moment: Moment, size: Size): Picture {
  const circle = new Circle(story.scene.topology, size);
  const messages = story.rounds[moment.round]?.messages ?? [];
  const stuck = story.rounds.slice(0, moment.round + 1).flatMap((round) => round.stuck);
  const crowd = messages.length / story.ranks.length;
  const widest = Math.min(6, Math.max(1.3, circle.dot / 3.2)) / Math.max(1, Math.sqrt(crowd));
  const widthOf = ({ bytes }: Message): number =>
    Math.max(
      Math.min(widest, 1.5),
      widest * Math.sqrt(Math.min(1, bytes / story.scene.setup.bytes)),
    );
  const packets = messages.length <= MOST_PACKETS ? moment : { ...moment, flightMs: undefined };

  return {
    ...size,
    title: 'Ranks and messages',
    keys: [
      ...messageKeys(story),
      ...(circle.nodes[0].length > 1 ? [SOCKET_KEY] : []),
      ...(COLLECTIVE_TRAITS[story.algorithm.collective].rooted ? [ROOT_KEY] : []),
    ],
    shapes: [
      ...circle.drawBands(),
      ...(moment.round === 0 ? drawRoutes(circle, story) : []),
      ...messages.map((message) => drawMessage(circle, message, widthOf(message), packets)),
      ...stuck.map((message) => drawMessage(circle, message, 2, moment, true)),
      ...story.ranks.map((_, rank) => drawRank(circle, story, rank, moment)),
    ],
  };
}

/** Before the first round, a faint line for each pair of ranks that will talk. */
function drawRoutes(circle: Circle, { rounds }: Story): Shape[] {
  const routes = rounds
    .flatMap(({ messages }) => messages)
    .map(({ src, dst }) => circle.route(Math.min(src, dst), Math.max(src, dst), 0).map(at))
    .map(([start, control, end]) => `M${start}Q${control} ${end}`);
  const style = { fill: 'none', stroke: MUTED, opacity: 0.4, 'stroke-width': circle.dot / 12 };
  return [shape('path', { d: [...new Set(routes)].join(''), ...style })];
}

function drawMessage(
  circle: Circle,
  { src, dst, bytes, level }: Message,
  width: number,
  { followed, flightMs }: Moment,
  stuck = false,
): Shape {
  const head = Math.max(5, 1.8 * width + circle.dot / 3);
  const [start, control, tip] = circle.route(src, dst, width / 2 + circle.dot / 8);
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
    stuck && cross(halfway(halfway(start, tip), control), head * 0.5),
    !stuck && flightMs !== undefined && drawPacket(d, 1.1 * width + 2.5, colour, flightMs),
  );
}

function drawPacket(path: string, r: number, fill: string, flightMs: number): Shape {
  const motion = shape('animateMotion', { path, dur: `${flightMs}ms`, fill: 'freeze' });
  return shape('circle', { class: 'packet', r, fill, stroke: PAPER, 'stroke-width': 1.5 }, motion);
}

function drawRank(circle: Circle, story: Story, rank: number, moment: Moment): Shape {
  const { setup, topology } = story.scene;
  const { dot, numbersInside } = circle;
  const isRoot = COLLECTIVE_TRAITS[setup.collective].rooted && rank === setup.root;
  const blamed = story.fault?.rank === rank && moment.round >= story.fault.round;
  const fill = blamed ? DANGER : moment.followed === rank ? HIGHLIGHT : isRoot ? INK : PAPER;
  const { x, y } = circle.seat(rank);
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
    circle.drawNumber(rank, ink),
  );
}
