import type { Topology } from '../../ucg/topology.js';
import { at, distance, halfway, toward, type Point } from './arrows.js';
import { MUTED, NODE_FILL, SOCKET_FILL } from './palette.js';
import { CENTRED, label, textWidth, type Size } from './picture.js';
import { LEAST_NUMBERED_DOT, type Route, type Seating } from './seating.js';
import { shape, type Shape } from './shape.js';

/** The room between two sockets and between two nodes, where a rank takes 1. */
const [SOCKET_GAP, NODE_GAP] = [0.25, 0.6];
/** A dot's radius, where a rank takes 1, and the width of a node's band, in such radii. */
const [DOT, BAND] = [0.38, 3.5];

/** Splits a list wherever the key changes. */
function runsOf(ranks: readonly number[], keyOf: (rank: number) => number): number[][] {
  const runs: number[][] = [];
  ranks.forEach((rank, index) => {
    if (index === 0 || keyOf(rank) !== keyOf(ranks[index - 1])) runs.push([]);
    runs[runs.length - 1].push(rank);
  });
  return runs;
}

/** Seats the ranks around a circle, so that no message hides one. */
export class Circle implements Seating {
  readonly dot: number;
  readonly numbersInside: boolean;
  readonly showsSockets: boolean;
  private readonly centre: Point;
  /** The length of circle that each rank has. */
  private readonly pitch: number;
  /** The neighbours that share a node, by socket if each socket's ranks sit together. */
  private readonly nodes: number[][][];
  private readonly radius: number;
  private readonly angles: number[] = [];

  /** @param order the ranks, clockwise */
  constructor(
    private readonly topology: Topology,
    private readonly order: readonly number[],
    { width, height }: Size,
  ) {
    const socketOf = (rank: number): number => topology.socketOf(rank);
    this.nodes = runsOf(order, (rank) => topology.nodeOf(rank)).map((ranks) => {
      const sockets = runsOf(ranks, socketOf);
      return sockets.length === new Set(ranks.map(socketOf)).size ? sockets : [ranks];
    });
    this.showsSockets = this.nodes.some((sockets) => sockets.length > 1);
    const seats: number[] = [];
    let length = 0;
    for (const sockets of this.nodes) {
      for (const ranks of sockets) {
        for (const rank of ranks) seats[rank] = length++;
        if (sockets.length > 1) length += SOCKET_GAP;
      }
      if (this.nodes.length > 1) length += NODE_GAP;
    }
    // The first node is centred at the top, where its name reads level; if alone, its first socket.
    const first = this.nodes.length > 1 ? this.nodes[0].flat() : this.nodes[0][0];
    const top = first.length < seats.length ? seats[first[first.length - 1]] / 2 : 0;
    this.angles = seats.map((seat) => (2 * Math.PI * (seat - top)) / length);

    const room = Math.min(width, height) / 2 - 18;
    const dotFor = (outer: number): number =>
      Math.min(outer / 8, outer / (length / (2 * Math.PI * DOT) + BAND / 2));
    this.numbersInside = dotFor(room) >= LEAST_NUMBERED_DOT;
    const outer = this.numbersInside ? room : room - (topology.layout.ranks > 100 ? 24 : 18);
    this.dot = dotFor(outer);
    this.radius = outer - (BAND / 2) * this.dot;
    this.pitch = (2 * Math.PI * this.radius) / length;
    this.centre = { x: width / 2, y: height / 2 };
  }

  seat(rank: number, outward = 0): Point {
    return this.pointAt(this.angles[rank], this.radius + outward);
  }

  /** It bows inward, past the ranks in between. */
  route(src: number, dst: number, aside: number): Route {
    const [from, to] = [this.seat(src), this.seat(dst)];
    const [chord, middle] = [distance(from, to), halfway(from, to)];
    const fromCentre = distance(middle, this.centre);
    const clearance = 2 * this.dot + 6 - (this.radius - fromCentre);
    const hop = chord > 2 * this.dot + 24 ? 0 : 2.5 * this.dot + 14;
    const leap = Math.max(chord * (this.numbersInside ? 0.15 : 0.45), 2 * clearance);
    const bow = chord < 1.8 * this.pitch ? hop : leap;
    const bent = toward(middle, this.centre, Math.min(bow, fromCentre));
    const side = toward(from, to, 0, 2.5 * aside);
    const control = { x: bent.x + side.x - from.x, y: bent.y + side.y - from.y };
    const margin = this.dot + 1.5;
    return [toward(from, control, margin, aside), control, toward(to, control, margin, -aside)];
  }

  /** In a crowd, only every second or fourth rank has room for its number. */
  drawNumber(rank: number, fill: string): Shape | undefined {
    const { dot, numbersInside, angles } = this;
    const digits = String(angles.length - 1).length;
    const every = numbersInside
      ? 1
      : 2 ** Math.ceil(Math.log2(Math.max(1, (6.5 * digits + 2) / this.pitch)));
    const seat = this.order.indexOf(rank);
    if (seat % every !== 0 || seat + every > angles.length) return undefined;
    const { x, y } = this.seat(rank, numbersInside ? 0 : (BAND / 2) * dot + 3 * digits + 2);
    const size = numbersInside ? Math.min(20, dot * 1.15) : 10;
    return label(String(rank), x, y, size, { ...CENTRED, fill });
  }

  /** A band behind each node, with a darker one for each socket if it has several. */
  drawBackground(): Shape[] {
    return this.nodes.flatMap((sockets) => [
      this.band(sockets.flat(), BAND * this.dot, NODE_FILL),
      ...(sockets.length > 1
        ? sockets.map((ranks) => this.band(ranks, 2.65 * this.dot, SOCKET_FILL))
        : []),
      ...this.nodeName(sockets.flat()),
    ]);
  }

  private band(ranks: number[], width: number, stroke: string): Shape {
    const { centre, radius, angles } = this;
    const style = { fill: 'none', stroke, 'stroke-width': width, 'stroke-linecap': 'round' };
    if (ranks.length === angles.length) {
      return shape('circle', { cx: centre.x, cy: centre.y, r: radius, ...style });
    }
    const [first, last] = [ranks[0], ranks[ranks.length - 1]];
    const long = angles[last] - angles[first] > Math.PI ? 1 : 0;
    const arc = `A${at({ x: radius, y: radius })} 0 ${long} 1 ${at(this.seat(last))}`;
    return shape('path', {
      d: `M${at(this.seat(first))}${first === last ? 'h0.01' : arc}`,
      ...style,
    });
  }

  private nodeName(ranks: number[]): Shape[] {
    const node = this.topology.nodeOf(ranks[0]);
    const radius = Math.min(this.centre.x, this.centre.y) - 8;
    const room = (2 * Math.PI * radius) / this.nodes.length - 6;
    const name = [`node ${node}`, `n${node}`].find(
      (text) => textWidth(text.replace(/\d+/, String(this.nodes.length)), 12) <= room,
    );
    if (name === undefined) return [];
    const ends = this.angles[ranks[0]] + this.angles[ranks[ranks.length - 1]];
    const angle = this.nodes.length > 1 ? ends / 2 : 0;
    const upright = (angle * 180) / Math.PI + (Math.cos(angle) < -0.01 ? 180 : 0);
    const point = this.pointAt(angle, radius);
    const transform = `rotate(${upright.toFixed(1)} ${at(point)})`;
    return [label(name, point.x, point.y, 12, { ...CENTRED, fill: MUTED, transform })];
  }

  private pointAt(angle: number, radius: number): Point {
    const { x, y } = this.centre;
    return { x: x + radius * Math.sin(angle), y: y - radius * Math.cos(angle) };
  }
}
