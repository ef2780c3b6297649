import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Message } from '../story/plot.js';
import type { Story } from '../story/story.js';
import { arrowhead, at, cross, halfway, messageKeys, strokeOf, toward } from './arrows.js';
import {
  DANGER,
  FINAL,
  HIGHLIGHT,
  INK,
  LEVEL_STYLES,
  MUTED,
  PAPER,
  SOCKET_FILL,
} from './palette.js';
import { boxKey, moved, type Picture, type Size } from './picture.js';
import { seatingsOf } from './seat-ranks.js';
import type { Seating } from './seating.js';
import { shape, type Shape } from './shape.js';
import { formatBytes } from './units.js';

/** More packets than this would only be a blur. */
const MOST_PACKETS = 256;

const SOCKET_KEY = boxKey('socket', { fill: SOCKET_FILL, rx: 6 });
const [ROOT_KEY, HOLDER_KEY] = [
  ['root', INK],
  ['has the data', FINAL],
].map(([label, fill]) => ({ label, mark: shape('circle', { cx: 16, cy: 6, r: 6, fill }) }));

export interface Moment {
  /** Beside a longer run, it may be past the end. */
  readonly round: number;
  /** A rank to single out. */
  readonly followed?: number;
  /** Given while the round's messages are on their way: how long they take. */
  readonly flightMs?: number;
}

/** The ranks, as a tree or in a circle, and the messages of one round. */
export function drawRanks(story: Story, moment: Moment, size: Size): Picture {
  const parts = seatingsOf(story, size);
  return {
    ...size,
    title: 'Ranks and messages',
    keys: [
      ...messageKeys(story),
      ...(parts[0].seating.showsSockets ? [SOCKET_KEY] : []),
      ...(COLLECTIVE_TRAITS[story.algorithm.collective].rooted ? [ROOT_KEY] : []),
      ...(story.algorithm.collective === 'bcast' && !story.fault ? [HOLDER_KEY] : []),
    ],
    shapes: parts.map(({ seating, top, carries }) =>
      moved(0, top, drawSeated(story, seating, carries, moment)),
    ),
  };
}

/** What stays comes before what changes, so that a page can keep it from round to round. */
function drawSeated(
  story: Story,
  seating: Seating,
  carries: (message: Message) => boolean,
  moment: Moment,
): Shape[] {
  const { rounds, ranks, scene } = story;
  const messages = (rounds[moment.round]?.messages ?? []).filter(carries);
  const stuck = rounds.slice(0, moment.round + 1).flatMap((round) => round.stuck.filter(carries));
  const crowd = messages.length / ranks.length;
  const widest = Math.min(6, Math.max(1.3, seating.dot / 3.2)) / Math.max(1, Math.sqrt(crowd));
  const widthOf = ({ bytes }: Message): number =>
    Math.max(Math.min(widest, 1.5), widest * Math.sqrt(Math.min(1, bytes / scene.setup.bytes)));
  const packets = messages.length <= MOST_PACKETS ? moment : { ...moment, flightMs: undefined };
  const ahead = moment.round === 0 ? rounds.flatMap((round) => round.messages.filter(carries)) : [];
  return [
    [...seating.drawBackground(), drawRoutes(seating, ahead)],
    [
      ...messages.map((message) => drawMessage(seating, message, widthOf(message), packets)),
      ...stuck.map((message) => drawMessage(seating, message, 2, moment, true)),
    ],
    ranks.map((_, rank) => drawRank(seating, story, rank, moment)),
  ].map((layer) => shape('g', {}, layer));
}

/** Before the first round, a faint line for each pair of ranks that will talk. */
function drawRoutes(seating: Seating, messages: readonly Message[]): Shape {
  const pairs = messages.map(({ src, dst }) => [Math.min(src, dst), Math.max(src, dst)]);
  const routes = [...new Map(pairs.map((pair) => [String(pair), pair])).values()]
    .map(([low, high]) => seating.route(low, high, 0).map(at))
    .map(([start, control, end]) => `M${start}Q${control} ${end}`);
  const style = { fill: 'none', stroke: MUTED, opacity: 0.4, 'stroke-width': seating.dot / 12 };
  return shape('path', { d: routes.join(''), ...style });
}

function drawMessage(
  seating: Seating,
  { src, dst, bytes, level }: Message,
  width: number,
  { followed, flightMs }: Moment,
  stuck = false,
): Shape {
  const head = Math.max(5, 1.8 * width + seating.dot / 3);
  const [start, control, tip] = seating.route(src, dst, width / 2 + seating.dot / 8);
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
  const style = `offset-path: path('${path}'); animation-duration: ${flightMs}ms`;
  return shape('circle', { class: 'packet', r, fill, stroke: PAPER, 'stroke-width': 1.5, style });
}

/** Whether all of a broadcast's data has reached a rank, which shows how the holders grow. */
function holdsBroadcast({ algorithm, ranks, fault }: Story, rank: number, moment: Moment): boolean {
  if (algorithm.collective !== 'bcast' || fault) return false;
  const landed = moment.flightMs === undefined ? moment.round : moment.round - 1;
  return (ranks[rank].writes.at(-1)?.round ?? 0) <= landed;
}

function drawRank(seating: Seating, story: Story, rank: number, moment: Moment): Shape {
  const { setup, topology } = story.scene;
  const { dot, numbersInside } = seating;
  const isRoot = COLLECTIVE_TRAITS[setup.collective].rooted && rank === setup.root;
  const blamed = story.fault?.rank === rank && moment.round >= story.fault.round;
  const plain = isRoot ? INK : holdsBroadcast(story, rank, moment) ? FINAL : PAPER;
  const fill = blamed ? DANGER : moment.followed === rank ? HIGHLIGHT : plain;
  const { x, y } = seating.seat(rank);
  const ink = numbersInside && fill !== PAPER && fill !== HIGHLIGHT ? PAPER : INK;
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
    seating.drawNumber(rank, ink),
  );
}
